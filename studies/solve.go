package studies

import (
	"errors"
	"fmt"

	"github.com/convstudy/convstudy/solver"
)

// Solve is one mesh of a study's problem, to be solved with no errors measured.
type Solve struct {
	// Dx or Cells is the mesh. With neither, it is the study's finest.
	Dx    float64
	Cells int
	// Plot takes the study's own times unless it has some. Its start is never the study's.
	Plot Plot
	// Keep makes the whole of V and A at those times available from Plan.Solution.
	Keep bool
}

// Level is the solution on every node at one time.
type Level struct {
	Time float64
	V    []float64
	// A has an array for each control.
	A [][]float64
}

// PrepareSolve is Prepare for one mesh. Its run has a Solution, and one study with no errors.
func PrepareSolve(s *Study, solve Solve, options Options) (*Plan, error) {
	p, err := newPlan(options)
	switch {
	case err != nil:
		return nil, err
	case s.command != nil:
		return nil, s.fault("command", errors.New("a [command] has no problem for convstudy to solve; use `convstudy run`"))
	case len(p.options.Schemes) > 1:
		return nil, fmt.Errorf("one mesh is solved by one scheme, and there are %d; compare them with `convstudy run`", len(p.options.Schemes))
	}
	if key, err := s.checkPlot(solve.Plot); err != nil {
		return nil, s.fault("--"+key, err)
	}
	if p.solve = &solve; solve.Plot.Times == nil {
		solve.Plot.Times = s.Plot.Times
	}
	warnings, err := s.diagnose(solve.Plot)
	if err != nil {
		return nil, err
	}
	scheme := append(p.options.Schemes, s.ownScheme())[0]
	mesh, err := s.layOne(solve, p.settings(scheme))
	if err != nil {
		return nil, err
	}
	e, r := p.addEntry(s, scheme, warnings), newRow(mesh)
	r.job = p.addStream(e, &streamWork{study: s, members: []member{{mesh, true}}, times: solve.Plot.Times, keep: solve.Keep})
	if e.rows = []row{r}; len(drawnLevels(mesh.Grid, solve.Plot.Times)) > maxDrawn {
		e.notes = append(e.notes, fmt.Sprintf("Only %d of the times are drawn.", maxDrawn))
	}
	p.addPath(e, solve.Plot.From)
	return p, nil
}

func (s *Study) layOne(solve Solve, settings solver.Settings) (sized, error) {
	sizes := []size{newSize("--", solve.Dx, solve.Cells)}
	if solve.Dx == 0 && solve.Cells == 0 {
		listed, err := s.sizes()
		if err != nil {
			return sized{}, err
		}
		sizes = listed[len(listed)-1:]
	}
	meshes, err := s.layStable(sizes, s.Meshes.DtPerDx, settings)
	if err != nil {
		return sized{}, err
	}
	return meshes[0], nil
}

// Solution returns what a plan from PrepareSolve was told to keep, from the earliest time on, once it has run.
func (p *Plan) Solution() (solver.Grid, []Level) {
	if p.solve == nil || p.jobs[0].outcome == nil {
		return solver.Grid{}, nil
	}
	return p.entries[0].rows[0].sized.Grid, p.jobs[0].outcome.Meshes[0].film.Whole
}
