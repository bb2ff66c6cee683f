package advice

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// givenData are the formulas that decide V, with what it starts from first.
func givenData(e *equation.Equation) []equation.Formula {
	data := slices.Concat([]equation.Formula{e.Start}, e.Data(), []equation.Formula{e.AtLeast, e.AtMost})
	switch {
	case e.Manufactured:
		data[0] = e.Value
	case e.Stationary():
		data = data[1:]
	}
	return slices.DeleteFunc(data, func(f equation.Formula) bool { return !f.Given() })
}

// checkSeams finds data that jump where an axis closes on itself.
func checkSeams(e *equation.Equation, _ Measured) []Finding {
	var jumps []string
	for k, s := range e.States {
		if !s.Cyclic() {
			continue
		}
		for _, f := range givenData(e) {
			if jump := acrossSeam(e, f, k); jump.isReal() {
				jumps = append(jumps, fmt.Sprintf("%s jumps by %.3g across the periodic seam of %s, at %s", f.Name, jump.gap, s.Name, e.Place(jump.x, nil, jump.t)))
				break
			}
		}
	}
	if jumps == nil {
		return nil
	}
	return []Finding{{"seam", strings.Join(jumps, ", and ") + ", which lowers the order", "make the data periodic, or give the axis ends"}}
}

func acrossSeam(e *equation.Equation, f equation.Formula, k int) (jump mismatch) {
	if f.Uses>>k&1 == 0 {
		return jump
	}
	for _, p := range e.SomePoints(200) {
		if f.Uses&formula.Clock == 0 {
			p.T = e.First
		}
		jump.see(f.At(p.X, p.A, p.T))
		p.X[k] = e.States[k].Min
		atMin := f.At(p.X, p.A, p.T)
		p.X[k] = e.States[k].Max
		jump.add(atMin, f.At(p.X, p.A, p.T), p.X, p.T)
	}
	return jump
}

// checkAngles finds controls whose range is a whole period of every formula, and which are not marked as such.
func checkAngles(e *equation.Equation, measured Measured) []Finding {
	var names []string
	for j, c := range e.Controls {
		if measured.Control && !c.Periodic && c.Values == nil && isAngle(e, j) {
			names = append(names, c.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []Finding{{"angle", fmt.Sprintf("the formulas are periodic over the range of the control %s, so its two ends are one control, "+
		"but the error of A counts them as a whole range apart", strings.Join(names, " and ")), "mark the control as periodic"}}
}

func isAngle(e *equation.Equation, j int) bool {
	period, matters := e.Controls[j].Hi-e.Controls[j].Lo, false
	for _, f := range e.Data() {
		if f.Uses&formula.Control(j).Uses == 0 {
			continue
		}
		var repeated, varied mismatch
		for _, p := range e.SomePoints(64) {
			shifted := func(by float64) float64 {
				a := slices.Clone(p.A)
				a[j] += by
				return f.At(p.X, a, p.T)
			}
			if !equation.Finite(shifted(period), shifted(-period)) {
				return false
			}
			// A range that is given to a few digits, such as [0, 6.2832], is still a period.
			repeated.add(shifted(0), shifted(period), p.X, p.T)
			repeated.add(shifted(0), shifted(-period), p.X, p.T)
			varied.add(shifted(0), shifted(0.309*period), p.X, p.T)
		}
		if repeated.gap > 2e-3*varied.gap {
			return false
		}
		matters = matters || varied.gap > 0
	}
	return matters
}
