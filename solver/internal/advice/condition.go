package advice

import (
	"slices"

	"github.com/convstudy/convstudy/solver/internal/equation"
)

// checkConditions finds a function such as hypot(x, y) - 1 in the place of a condition. It is true wherever it is not 0.
func checkConditions(e *equation.Equation, measured Measured) (found []Finding) {
	for _, f := range []equation.Formula{e.Exit, {Expr: measured.Where, Name: "measure.where"}} {
		if !f.Given() {
			continue
		}
		var values []float64
		for _, p := range e.SomePoints(200) {
			values = append(values, f.At(p.X, nil, p.T))
		}
		if len(values) > 0 && !slices.Contains(values, 0) && slices.Min(values) < slices.Max(values) {
			found = append(found, Finding{"condition", f.Name + " is a number and no comparison, so it holds wherever it is not 0, which is almost everywhere",
				`compare it with something, as in "… <= 0"`})
		}
	}
	return found
}
