package studies

import (
	"cmp"
	"fmt"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/snapshot"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// Solve is one mesh of a study's problem, to be solved with no errors measured.
type Solve struct {
	// Dx, Cells or AxisCells is the mesh. With none, it is the study's finest.
	Dx    float64
	Cells int
	// Plot takes the study's own times unless it has some. Its start is never the study's.
	Plot Plot
	// Keep makes the whole of V and A at those times available from Plan.Solution.
	Keep bool
	// AxisCells has the number of cells on each axis.
	AxisCells []int
}

// Level is the solution on every node at one time.
type Level struct {
	Time float64
	V    []float64
	// A has an array for each control, or none if the scheme does not give them.
	A [][]float64
}

// solving is the part of a plan from PrepareSolve.
type solving struct {
	request Solve
	mesh    solvedMesh
}

// PrepareSolve is Prepare for one mesh. Its run has a Solution, and one study with no errors.
func PrepareSolve(s *Study, solve Solve, options Options) (*Plan, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	p := &Plan{options: options, solving: &solving{request: solve}}
	if err := p.add(s, (*Plan).addSolve); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Plan) addSolve(s *Study) error {
	solve := p.solving.request
	methods, err := p.methods(s)
	switch {
	case s.file.Outside:
		return studyfile.CommandKey.Errorf("a study of another program has no problem for convstudy to solve; use `convstudy run`")
	case err != nil:
		return err
	case len(methods) > 1:
		return fmt.Errorf("one mesh is solved by one scheme, and there are %d; compare them with `convstudy run`", len(methods))
	}
	if err := s.checkPlot(solve.Plot, "--times", "--from"); err != nil {
		return err
	}
	if solve.Plot.Times == nil {
		solve.Plot.Times = s.Plot.Times
	}
	if err := s.checkPlot(Plot{Times: solve.Plot.Times}, studyfile.PlotTimes, ""); err != nil {
		return err
	}
	problem, boundErr := s.Problem.Bound()
	warnings, adviseErr := s.Problem.Advise(solver.Measured{Where: s.Measure.Where, Minimiser: p.options.Minimiser})
	size, err := solve.size(s.space())
	if err := cmp.Or(boundErr, adviseErr, err); err != nil {
		return err
	}
	all, err := s.space().WithSteps(&problem, []meshes.Size{size}, 0, p.settings(methods[0]))
	if err := cmp.Or(err, s.space().CheckStable(all)); err != nil {
		return err
	}
	e := p.addSolved(s, all[0].Scheme(), s.space().Warnings(warnings))
	stream := &work.Stream{Problem: problem, Snapshots: snapshot.Request{Times: solve.Plot.Times, Keep: solve.Keep}.Through(solve.Plot.From)}
	e.addMember(stream, work.Member{Mesh: all[0], Recorded: true, Shown: true})
	e.meshes[0].job = p.addStream(stream, e.entry)
	if p.solving.mesh = e.meshes[0]; len(stream.Snapshots.Levels(all[0].Grid)) > snapshot.MaxDrawn {
		e.note("Only %d of the times are drawn.", snapshot.MaxDrawn)
	}
	e.stateProblem()
	e.doubtExit()
	return e.addPath(solve.Plot.From, "--from")
}

func (solve Solve) size(space meshes.Space) (meshes.Size, error) {
	switch {
	case solve.Dx != 0:
		return space.Resolve(meshes.Size{Dx: solve.Dx, Key: "--dx"})
	case solve.Cells != 0:
		return space.Resolve(meshes.Size{Cells: []int{solve.Cells}, Key: "--cells"})
	case solve.AxisCells != nil:
		return space.Resolve(meshes.Size{Cells: solve.AxisCells, Key: "--cells"})
	}
	listed, err := space.Sizes()
	if err != nil {
		return meshes.Size{}, err
	}
	return listed[len(listed)-1], nil
}

func (s *solving) sumUp(run *record.Run) {
	if measured := s.mesh.measured(); measured != nil {
		run.Solution = &record.Solution{ValueMean: record.Number(measured.ValueMean), Updates: record.Number(s.mesh.Updates())}
		note := fmt.Sprintf("The mean of V at t = %g is %.12g, after %.4g node updates.", s.mesh.Time(0), run.ValueMean, run.Updates)
		if s.mesh.stream.Problem.Stationary() {
			note = fmt.Sprintf("The mean of V, where it is finite, is %.12g.", run.ValueMean)
		}
		run.Studies[0].Notes = append(run.Studies[0].Notes, note)
	}
}

// Solution returns what a plan from PrepareSolve was told to keep, from the earliest time on, once it has run.
func (p *Plan) Solution() (solver.Grid, []Level) {
	if p.solving == nil || p.solving.mesh.measured() == nil {
		return solver.Grid{}, nil
	}
	var levels []Level
	for _, level := range p.solving.mesh.measured().Recording().Whole {
		levels = append(levels, Level(level))
	}
	return p.solving.mesh.Grid, levels
}
