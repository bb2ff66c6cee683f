package studies

import (
	"cmp"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/snapshot"
	"github.com/convstudy/convstudy/studies/internal/statement"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// problemKind is a study that our solver solves.
var problemKind = kind{func(*Study) bool { return true }, (*Plan).addProblem}

func (p *Plan) addProblem(s *Study) error {
	template := work.Stream{Measure: s.Measure, Snapshots: snapshot.Request{Times: s.Plot.Times}.Through(s.Plot.From), Undrawn: s.undrawn}
	var err error
	if template.Problem, err = s.Problem.Bound(); err != nil {
		return err
	}
	byScheme, reference, err := p.meshesByScheme(s, &template.Problem)
	if err != nil {
		return err
	}
	solved := slices.Concat(byScheme...)
	if reference != nil {
		solved = append(solved, *reference)
	}
	if template.Errors, err = s.errorList(solved); err != nil {
		return err
	}
	if err := s.checkMeasure(&template, byScheme[0]); err != nil {
		return err
	}
	if err := s.checkPlot(s.Plot, studyfile.PlotTimes, studyfile.PlotFrom); err != nil {
		return err
	}
	warnings, err := s.Problem.Advise(solver.Measured{
		Where: template.Measure.Where, Control: slices.ContainsFunc(template.Errors, refsol.Error.OfControl), Minimiser: p.options.Minimiser,
	})
	if err != nil {
		return err
	}
	return p.addSchemes(s, template, byScheme, reference, s.space().Warnings(warnings))
}

// meshesByScheme lists the meshes under each scheme, and gives the fine reference if there is one.
func (p *Plan) meshesByScheme(s *Study, problem *solver.Problem) (byScheme [][]meshes.Mesh, reference *meshes.Mesh, err error) {
	sizes, sizesErr := s.sizes()
	methods, err := p.methods(s)
	if err := cmp.Or(sizesErr, err); err != nil {
		return nil, nil, err
	}
	if s.reference().Fine() {
		method, err := s.referenceMethod()
		if err != nil {
			return nil, nil, err
		}
		methods = append(methods, method)
	}
	for _, method := range methods {
		all, err := s.space().WithSteps(problem, sizes, len(sizes)-1-s.reference().Kinds(), p.settings(method))
		if err != nil {
			return nil, nil, err
		}
		byScheme = append(byScheme, all)
	}
	if !s.reference().Fine() {
		return byScheme, nil, s.space().CheckStable(slices.Concat(byScheme...))
	}
	// The reference's scheme solves only the last mesh, and the others all but that.
	last := len(sizes) - 1
	byScheme, reference = byScheme[:len(byScheme)-1], &byScheme[len(byScheme)-1][last]
	solved := []meshes.Mesh{*reference}
	for _, all := range byScheme {
		solved = append(solved, all[:last]...)
	}
	return byScheme, reference, s.space().CheckStable(solved)
}

// addSchemes adds an entry for each scheme. They share the one job of a fine reference.
func (p *Plan) addSchemes(s *Study, template work.Stream, byScheme [][]meshes.Mesh, reference *meshes.Mesh, warnings []record.Warning) error {
	var fine *work.Stream
	if reference != nil {
		fine = new(template)
		fine.Reference = reference
	}
	first := len(p.entries)
	var solved []*solvedEntry
	for _, all := range byScheme {
		e := p.addSolved(s, all[0].Scheme(), warnings)
		if err := e.addMeshes(all, template, fine); err != nil {
			return err
		}
		solved = append(solved, e)
	}
	var shared *job
	if fine != nil {
		shared = p.addStream(fine, p.entries[first:]...)
	}
	for _, e := range solved {
		for i := range e.meshes {
			e.meshes[i].job = cmp.Or(shared, e.meshes[i].job)
		}
		if err := e.addPath(s.Plot.From, studyfile.PlotFrom); err != nil {
			return err
		}
	}
	return nil
}

// checkMeasure gives the stream's Where the problem's names, and refuses one that leaves a mesh with nothing to count.
func (s *Study) checkMeasure(w *work.Stream, all []meshes.Mesh) (err error) {
	if w.Measure.When != "" {
		if w.Measure.When, err = studyfile.Choose("choice of levels", string(w.Measure.When), studyfile.Whens); err != nil {
			return studyfile.MeasureWhen.Errorf("%w", err)
		}
	}
	if w.Measure.Where == nil {
		return nil
	}
	w.Measure.Where, err = w.Problem.Bind(w.Measure.Where)
	for i := 0; err == nil && i < len(all)-s.reference().Kinds(); i++ {
		err = w.Measure.Check(w.Problem, all[i].Mesh)
	}
	if err != nil {
		return studyfile.MeasureWhere.Errorf("%w", err)
	}
	return nil
}

const maxTimes = 1000

func (s *Study) checkPlot(plot Plot, times, from studyfile.Key) error {
	for _, t := range plot.Times {
		if !(0 <= t && t <= s.Problem.Horizon*(1+1e-12)) || len(plot.Times) > maxTimes {
			return times.Errorf("the times include %g; give at most %d, from 0 to the horizon, %g", t, maxTimes, s.Problem.Horizon)
		}
	}
	if plot.From == nil {
		return nil
	}
	if err := s.Problem.CheckStart(plot.From); err != nil {
		return from.Errorf("%w", err)
	}
	return nil
}

// addMeshes gives each mesh a stream of its own, or else a place in that of the fine reference.
// The last of all is only a reference, unless that is exact.
func (e *solvedEntry) addMeshes(all []meshes.Mesh, template work.Stream, fine *work.Stream) error {
	s := e.study
	count := len(all) - s.reference().Kinds()
	for i, mesh := range all[:count] {
		stream := fine
		if fine == nil {
			stream = new(template)
		} else {
			e.known.ReferenceH = record.Number(s.space().SizeOf(*fine.Reference))
		}
		if s.Reference.Successive {
			stream.Reference, e.known.SuccessiveRatio = &all[i+1], s.space().SizeOf(mesh)/s.space().SizeOf(all[i+1])
		}
		// A mesh with a job of its own is always recorded, so that its saved work serves whatever meshes are listed.
		e.addMember(stream, work.Member{Mesh: mesh, Recorded: fine == nil || i == count-1, Shown: i == count-1 && !s.undrawn})
		if fine == nil {
			e.meshes[i].job = e.plan.addStream(stream, e.entry)
		}
	}
	for _, name := range template.Errors {
		e.errors = append(e.errors, string(name))
	}
	e.stateProblem()
	last := e.finest().stream
	e.known.Problem = append(e.known.Problem, statement.Reference(s.space(), s.Reference.Successive, last.Reference, s.Problem.Exact.Value, last.Measure)...)
	e.doubtMeshes(all)
	e.doubtReferenceScheme()
	return e.addChecks()
}

// addChecks adds the study's checks, which hold for its own scheme only.
func (e *solvedEntry) addChecks() error {
	checks := slices.Clone(e.study.Expect)
	for i, check := range checks {
		if name, err := refsol.ParseError(check.Error); err == nil {
			checks[i].Error = string(name)
		}
	}
	own, err := e.study.ownMethod()
	if err = cmp.Or(err, e.expect(checks)); err == nil && len(checks) > 0 && e.known.Scheme != own.Name() {
		e.expected = nil
		e.note("The study's checks are for %s, and were not made here.", own.Name())
	}
	return err
}
