package work

import (
	"context"

	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
)

// Follow follows the feedback of one mesh from a state.
type Follow struct {
	Problem solver.Problem
	Mesh    meshes.Mesh
	From    []float64

	Outcome `key:"-"`
}

// Need is what the path takes, which solves its mesh a few times.
func (w *Follow) Need() Need {
	need, solves := NeedOf(w.Mesh), w.Mesh.PathSolves
	return Need{need.Updates * solves, need.Effort * solves, need.Memory + w.Mesh.PathMemory}
}

// Do computes the path.
func (w *Follow) Do(ctx context.Context, _ *jobs.Session) error {
	s, err := solver.New(w.Problem, w.Mesh.Mesh, w.Mesh.Settings)
	if err == nil {
		w.Path, err = s.Follow(ctx, w.From)
	}
	return err
}
