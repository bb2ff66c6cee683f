package solver

import (
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/lines"
)

// laxFriedrichs takes H at the central differences, and adds Σₖ αₖ·(D⁺ₖV − D⁻ₖV)/2, with αₖ the most that |∂H/∂pₖ| can be.
func laxFriedrichs(e *equation.Equation) (engine, error) {
	return differences{Scheme: lines.Scheme{Radius: 1, Central: true, Stages: euler, Limited: true}, order: 1, effort: 8}.solving(e, LaxFriedrichs)
}
