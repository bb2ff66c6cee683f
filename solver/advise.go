package solver

import (
	"context"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/advice"
)

// Measured is what a study measures, which decides what is worth a warning.
type Measured struct {
	// Where, unless it is nil, is a condition on x and t. An exact solution need be right only where it holds.
	Where Function
	// Control tells that errors of A are measured.
	Control bool
	// Minimiser is the one that will be used, which decides what can be missed.
	Minimiser Minimiser
}

// Advise warns of the likely mistakes that show without solving: an exact solution that is none, data that jump across
// a periodic seam, an angle that is not marked as periodic, and a control that the search can miss.
func (p *Problem) Advise(measured Measured) ([]Warning, error) {
	_, e, err := compile(*p, measured.Minimiser)
	if err != nil {
		return nil, err
	}
	where, err := p.Bind(measured.Where)
	if err != nil {
		return nil, err
	}
	return warningsOf(advice.Before(e, advice.Measured{Where: formula.Of(where, len(p.States)), Control: measured.Control})), nil
}

// Warnings are the likely mistakes that have shown on the levels so far: motion that leaves the domain, a V that has
// outgrown its bound, a time step that misses a formula's change, and nodes with no finite value.
func (s *Solver) Warnings() []Warning { return warningsOf(s.watch.Findings(s.value, s.level)) }

func warningsOf(findings []advice.Finding) (warnings []Warning) {
	for _, finding := range findings {
		warnings = append(warnings, Warning(finding))
	}
	return warnings
}

// Diagnose is Advise as plain text.
//
// Deprecated: use [Problem.Advise], whose warnings have names.
func (p *Problem) Diagnose() (texts []string, err error) {
	warnings, err := p.Advise(Measured{})
	for _, warning := range warnings {
		texts = append(texts, warning.String())
	}
	return texts, err
}

// Outflow returns, for each state, a warning if on this level the optimal motion leaves the domain through
// one of its neumann or extrapolate edges and so changes V, and otherwise "".
//
// Deprecated: use [Solver.Warnings], which covers every level.
func (s *Solver) Outflow(ctx context.Context) ([]string, error) {
	found, err := advice.Outflow(ctx, s.equation, s.grid.layout, s.value, s.level)
	texts := make([]string, len(found))
	for k := range found {
		for _, warning := range warningsOf(found[k]) {
			texts[k] = warning.String()
		}
	}
	return texts, err
}
