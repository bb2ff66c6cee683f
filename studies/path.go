package studies

import (
	"fmt"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

const maxPathPoints = 2000

// followed is what the results keep of a path.
type followed struct {
	summary record.PathSummary
	drawn   record.Path
	held    bool
}

// addPath follows the feedback of the entry's finest mesh, if there is a start.
func (e *solvedEntry) addPath(from []float64, key studyfile.Key) error {
	if from == nil {
		return nil
	}
	if !e.finest().Control && len(e.study.Problem.Controls) > 0 {
		return key.Errorf("a path follows the control A, which the scheme %s does not give; remove the start", e.known.Scheme)
	}
	w := &work.Follow{Problem: e.finest().stream.Problem, Mesh: e.finest().Mesh, From: from}
	j := e.plan.addJob(fmt.Sprintf("the path on h = %.6g", w.Mesh.H), w, e.entry)
	j.Name, j.Group = work.NameOf(w), e.group()
	j.Earlier, j.Outdated = w.NameInFormat1()
	j.addMesh("path", w.Mesh, w.Need(), &work.Stream{Problem: w.Problem})
	j.Release = func() { e.path, w.Path = thin(w, !e.study.undrawn), nil }
	return nil
}

func thin(w *work.Follow, drawn bool) *followed {
	path, last := w.Path, len(w.Path.States)-1
	cost, value := record.Number(path.Cost), record.Number(path.Value)
	f := &followed{record.PathSummary{From: path.States[0], To: path.States[last], Cost: cost, Value: value}, record.Path{Cost: cost, Value: value, Exited: path.Stopped}, path.Held}
	for i, points := 0, min(last, maxPathPoints); drawn && i <= points; i++ {
		point := i * last / max(1, points)
		f.drawn.Times, f.drawn.States = append(f.drawn.Times, path.Times[point]), append(f.drawn.States, path.States[point])
	}
	return f
}

// addTo does nothing for a path that was not asked for, or not finished.
func (f *followed) addTo(study *record.Study) {
	if f == nil {
		return
	}
	if study.Path = &f.summary; study.Snapshots != nil {
		study.Snapshots.Path = &f.drawn
	}
	if f.held {
		study.Warn(warning.New(warning.PathHeld, "the path ran into an edge of the domain and was held there; widen the range"))
	}
}
