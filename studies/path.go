package studies

import (
	"context"
	"fmt"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

const maxPathPoints = 2000

// A pathWork follows the feedback of one mesh.
type pathWork struct {
	problem solver.Problem
	mesh    sized
	from    []float64
}

// addPath follows the feedback of the entry's finest mesh, if there is a start.
func (p *Plan) addPath(e *entry, from []float64) {
	if from == nil {
		return
	}
	mesh := e.rows[len(e.rows)-1].sized
	j := p.addSolving(e, fmt.Sprintf("the path on h = %.6g", mesh.H), pathWork{e.study.Problem, mesh, from}, fmt.Sprint("path", from), mesh)
	memory, solves := mesh.PathCost()
	j.memory, j.updates, j.effort, e.path = j.memory+memory, j.updates*solves, j.effort*solves, j
}

func (w pathWork) do(ctx context.Context, _ *workshop) (*outcome, error) {
	s, err := solver.New(w.problem, w.mesh.Mesh, w.mesh.settings)
	if err != nil {
		return nil, err
	}
	path, err := s.Follow(ctx, w.from)
	return &outcome{Path: path}, err
}

func addPathTo(study *record.Study, path *solver.Path, g solver.Grid) {
	cost, value := record.Number(path.Cost), record.Number(path.Value)
	study.Path = &record.PathSummary{From: path.States[0], To: path.States[g.Steps], Cost: cost, Value: value}
	if path.Held {
		study.Warnings = append(study.Warnings, "the path ran into an edge of the domain and was held there; widen the range")
	}
	if study.Snapshots == nil {
		return
	}
	drawn, points := &record.Path{Cost: cost, Value: value}, min(g.Steps, maxPathPoints)
	for i := range points + 1 {
		level := i * g.Steps / points
		drawn.Times, drawn.States = append(drawn.Times, g.Time(level)), append(drawn.States, path.States[level])
	}
	study.Snapshots.Path = drawn
}
