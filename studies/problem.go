package studies

import (
	"cmp"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/snapshot"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// problemKind is a study that our solver solves.
var problemKind = kind{func(*Study) bool { return true }, (*Plan).addProblem}

func (p *Plan) addProblem(s *Study) error {
	warnings, err := s.advise(s.Plot)
	if err != nil {
		return err
	}
	list, listErr := s.errorList()
	sizes, sizesErr := s.sizes()
	schemes, err := p.schemes(s)
	if err := cmp.Or(listErr, sizesErr, err); err != nil {
		return err
	}
	template := work.Stream{Problem: s.Problem, Errors: list, Snapshots: snapshot.Request{Times: s.Plot.Times}, Undrawn: s.undrawn}
	var fine *work.Stream
	if s.reference().Fine() {
		all, err := s.space().WithSteps(&s.Problem, sizes, p.settings(cmp.Or(s.Reference.Scheme, s.ownScheme())))
		if err != nil {
			return err
		}
		fine = new(template)
		fine.Reference = &all[len(all)-1]
	}
	var entries []*entry
	var solved []*solvedEntry
	for _, scheme := range schemes {
		all, err := s.space().WithSteps(&s.Problem, sizes, p.settings(scheme))
		if err != nil {
			return err
		}
		e := p.addSolved(s, scheme, warnings)
		if err := e.addMeshes(all, template, fine); err != nil {
			return err
		}
		entries, solved = append(entries, e.entry), append(solved, e)
	}
	if fine != nil {
		j := p.addStream(fine, entries...)
		for _, e := range solved {
			for i := range e.meshes {
				e.meshes[i].job = j
			}
		}
	}
	for _, e := range solved {
		e.addPath(s.Plot.From)
	}
	return nil
}

func (s *Study) ownScheme() solver.Scheme { return cmp.Or(s.Scheme, solver.Upwind) }

// schemes are those under which a study runs.
func (p *Plan) schemes(s *Study) (schemes []solver.Scheme, err error) {
	for _, name := range p.options.Schemes {
		scheme, err := studyfile.Choose("scheme", string(name), s.file.Schemes())
		if err != nil {
			return nil, err
		}
		if !slices.Contains(schemes, scheme) {
			schemes = append(schemes, scheme)
		}
	}
	if schemes == nil {
		schemes = append(schemes, s.ownScheme())
	}
	return schemes, nil
}

func (p *Plan) settings(scheme solver.Scheme) solver.Settings {
	return solver.Settings{Scheme: scheme, Minimiser: p.options.Minimiser, Threads: p.options.Threads}
}

// advise checks a study's problem and plot, and returns the warnings that need no solving.
func (s *Study) advise(plot Plot) (warnings []record.Warning, err error) {
	texts, err := s.Problem.Diagnose()
	if err != nil {
		return nil, err
	}
	for _, text := range texts {
		warnings = append(warnings, warning.New(warning.ExactSolution, "%s", text))
	}
	return warnings, s.checkPlot(plot, studyfile.PlotTimes, studyfile.PlotFrom)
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

func (s *Study) errorList() (list []refsol.Error, err error) {
	names := s.Errors
	if names == nil {
		names = []string{"V.L2", "A.L2"}[:1+min(1, len(s.Problem.Controls))]
	}
	for _, name := range names {
		e, err := refsol.ParseError(name)
		switch {
		case err != nil:
			return nil, studyfile.ErrorsKey.Errorf("%w", err)
		case e.OfControl() && len(s.Problem.Controls) == 0:
			return nil, studyfile.ErrorsKey.Errorf("%s needs a control, and there is none; remove it", e)
		case !slices.Contains(list, e):
			list = append(list, e)
		}
	}
	if len(list) == 0 {
		return nil, studyfile.ErrorsKey.Errorf(`the list is empty; name at least one, such as "V.L2"`)
	}
	return list, nil
}

// sizes lists the meshes and, last, a fine reference.
func (s *Study) sizes() ([]meshes.Size, error) {
	sizes, err := s.space().Sizes()
	switch r := s.reference(); {
	case err != nil:
		return nil, err
	case r.Kinds() > 1:
		return nil, studyfile.ReferenceKey.Errorf("%w", studyfile.ErrSeveralReferences)
	case r.Kinds() == 0 && s.Problem.Exact.Value == nil:
		return nil, studyfile.ReferenceKey.Errorf("there is nothing to measure errors against; under [reference] give value, dx, cells or successive = true")
	case r.Scheme != "" && !r.Fine():
		return nil, studyfile.ReferenceScheme.Errorf("only a fine reference has a scheme of its own; remove the key, or give reference.dx")
	case r.Successive && len(sizes) < 2:
		return nil, studyfile.ReferenceSuccessive.Errorf("one mesh has no finer one to be measured against; list four or more")
	case r.Fine():
		fine, err := s.space().ReferenceSize(r, sizes)
		return append(sizes, fine), err
	}
	return sizes, nil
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
			e.known.ReferenceH = record.Number(s.sizeOf(*fine.Reference))
		}
		if s.Reference.Successive {
			stream.Reference, e.known.SuccessiveRatio = &all[i+1], s.sizeOf(mesh)/s.sizeOf(all[i+1])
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
	e.stateReference()
	e.doubtMeshes(all)
	return e.addChecks()
}

// sizeOf is the h of a mesh in the results.
func (s *Study) sizeOf(mesh meshes.Mesh) float64 {
	if s.space().RefinesDt() {
		return mesh.Dt
	}
	return mesh.H
}

func (e *solvedEntry) doubtMeshes(all []meshes.Mesh) {
	s := e.study
	var loose []float64
	worstCFL, cure := 0.0, "leave the time step out, or choose it so that each Δt divides the horizon and is a multiple of the next"
	for _, m := range e.meshes {
		if reference := m.stream.Reference; reference != nil && !refsol.Nested(m.Grid.Mesh, reference.Mesh) {
			loose = append(loose, s.sizeOf(m.Mesh))
			if !refsol.Nested(solver.Mesh{Cells: m.Cells, Steps: 1}, reference.Mesh) {
				cure = "give it a whole multiple of their cells"
			}
		}
		worstCFL = max(worstCFL, m.CFL)
	}
	if loose != nil {
		e.warn(warning.NotNested, "the meshes h = %.6g are not nested in their reference, so it is interpolated, which adds an error; %s", loose, cure)
	}
	if worstCFL > meshes.HalfCFL && slices.ContainsFunc(e.meshes[0].stream.Errors, func(name refsol.Error) bool { return !name.OfValue() }) {
		e.warn(warning.CFL, "the CFL number is %.4g, and A and the differences are proved to converge only up to ½; lower %s, or leave it out", worstCFL, s.space().StepKey())
	}
	ratio := func(i int) float64 { return math.Log(s.sizeOf(all[i]) / s.sizeOf(all[i-1])) }
	for i := 2; s.Reference.Successive && i < len(all); i++ {
		if math.Abs(ratio(i)/ratio(1)-1) > 0.02 {
			e.warn(warning.UnevenRatios, "the meshes are not refined by one ratio, which biases the order of successive differences; halve h each time")
		}
	}
}

// addChecks adds the study's checks, which hold for its own scheme only.
func (e *solvedEntry) addChecks() error {
	checks := slices.Clone(e.study.Expect)
	for i, check := range checks {
		if name, err := refsol.ParseError(check.Error); err == nil {
			checks[i].Error = string(name)
		}
	}
	err := e.expect(checks)
	if own := e.study.ownScheme(); len(checks) > 0 && e.known.Scheme != string(own) {
		e.expected = nil
		e.note("The study's checks are for %s, and were not made here.", own)
	}
	return err
}
