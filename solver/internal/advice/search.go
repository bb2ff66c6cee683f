package advice

import (
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

func describe(e *equation.Equation, causes []hamiltonian.Cause, ofFormula func(name, controls string) string) string {
	var reasons []string
	for _, cause := range causes {
		var names []string
		for j, c := range e.Controls {
			if cause.Controls&formula.Control(j).Uses != 0 {
				names = append(names, c.Name)
			}
		}
		reason, controls := "", strings.Join(names, ", ")
		switch cause.Part {
		case hamiltonian.Dynamics:
			reason = ofFormula(e.States[cause.Axis].Dynamics.Name, controls)
		case hamiltonian.Diffusion:
			reason = ofFormula(e.States[cause.Axis].Diffusion.Name, controls)
		case hamiltonian.Running:
			reason = ofFormula(e.Running.Name, controls)
		case hamiltonian.Players:
			reason = "both players' controls (" + controls + ") meet in one formula"
		default:
			reason = "the controls " + controls + " are linked in too many ways for a closed form"
		}
		if !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	return strings.Join(reasons, "; ")
}

// WhySearched says what keeps the best control from having a closed form. It is empty if nothing does.
func WhySearched(e *equation.Equation) string {
	return describe(e, e.Minimum.Searched(), func(name, controls string) string { return name + " has no closed form in " + controls })
}

func checkSearch(e *equation.Equation, _ Measured) []Finding {
	cause := describe(e, e.Minimum.MayMiss(), func(name, controls string) string {
		return "a comparison in " + name + " singles out so few values of " + controls + " that the search can miss them"
	})
	if cause == "" {
		return nil
	}
	cure := "list the control's values, or write the comparison for one control alone"
	if e.Minimiser == hamiltonian.LBFGS {
		cure = "L-BFGS follows only slopes, so leave the minimiser at its default, or list the control's values"
	}
	return []Finding{{"search", cause, cure}}
}
