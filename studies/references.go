package studies

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

var errSeveralReferences = errors.New("there is more than one reference; keep one of value, dx, cells and successive")

func (r Reference) kinds() (count int) {
	for _, given := range []bool{r.Dx != 0, r.Cells != 0, r.Successive} {
		if given {
			count++
		}
	}
	return count
}

func (r Reference) fine() bool { return r.Dx != 0 || r.Cells != 0 }

// allSizes lists the meshes and, last, a fine reference.
func (s *Study) allSizes() ([]size, error) {
	sizes, err := s.sizes()
	switch r := s.Reference; {
	case err != nil:
		return nil, err
	case r.kinds() > 1:
		return nil, s.fault("reference", errSeveralReferences)
	case r.kinds() == 0 && s.Problem.Exact.Value == nil:
		return nil, s.fault("reference", errors.New("there is nothing to measure errors against; under [reference] give value, dx, cells or successive = true"))
	case r.Scheme != "" && !r.fine():
		return nil, s.fault("reference.scheme", errors.New("only a fine reference has a scheme of its own; remove the key, or give reference.dx"))
	case r.Successive && len(sizes) < 2:
		return nil, s.fault("reference.successive", errors.New("one mesh has no finer one to be measured against; list four or more"))
	case r.fine():
		sizes = append(sizes, newSize("reference.", r.Dx, r.Cells))
	}
	return sizes, nil
}

func (s *Study) layStable(sizes []size, dtPerDx float64, settings solver.Settings) ([]sized, error) {
	meshes, err := s.lay(sizes, dtPerDx, settings)
	if err != nil {
		return nil, err
	}
	// The cure must hold for every mesh, however its steps are rounded.
	worst := slices.MaxFunc(meshes, func(a, b sized) int { return cmp.Compare(a.CFL*a.H/a.Dt, b.CFL*b.H/b.Dt) })
	for _, mesh := range slices.Insert(slices.Clone(meshes), 0, worst) {
		if mesh.Unstable != nil {
			return nil, s.fault("mesh.dt_per_dx", mesh.Unstable)
		}
	}
	return meshes, nil
}

// diagnose checks a study's problem and plot, and returns the warnings that need no solving.
func (s *Study) diagnose(plot Plot) ([]string, error) {
	warnings, err := s.Problem.Diagnose()
	if err != nil {
		return nil, s.fault("", err)
	}
	if key, err := s.checkPlot(plot); err != nil {
		return nil, s.fault("plot."+key, err)
	}
	return slices.Concat(s.warnings, warnings), nil
}

func (p *Plan) addProblem(s *Study) error {
	warnings, err := s.diagnose(s.Plot)
	if err != nil {
		return err
	}
	list, listErr := s.errorList()
	sizes, err := s.allSizes()
	if err := cmp.Or(listErr, err); err != nil {
		return err
	}
	var fine *streamWork
	if s.Reference.fine() {
		if fine, err = p.fineReference(s, sizes, list); err != nil {
			return err
		}
	}
	schemes, first := p.options.Schemes, len(p.entries)
	if schemes == nil {
		schemes = []solver.Scheme{s.ownScheme()}
	}
	for _, scheme := range schemes {
		meshes, err := s.layStable(sizes, s.Meshes.DtPerDx, p.settings(scheme))
		if err != nil {
			return err
		}
		e := p.addEntry(s, scheme, warnings)
		p.addRows(e, meshes, list, fine)
		p.addPath(e, s.Plot.From)
	}
	if fine != nil {
		j := p.addStream(p.entries[first], fine)
		for _, e := range p.entries[first:] {
			for i := range e.rows {
				e.rows[i].job = j
			}
		}
	}
	return nil
}

func (p *Plan) addEntry(s *Study, scheme solver.Scheme, warnings []string) *entry {
	e := &entry{study: s, scheme: scheme, referenceH: math.NaN(), warnings: slices.Clone(warnings)}
	if len(s.Expect) > 0 && scheme != s.ownScheme() && p.solve == nil {
		e.notes = append(e.notes, fmt.Sprintf("The study's checks are for %s, and were not made here.", s.ownScheme()))
	}
	p.entries = append(p.entries, e)
	return e
}

func (p *Plan) fineReference(s *Study, sizes []size, list []refsol.Error) (*streamWork, error) {
	meshes, err := s.layStable(sizes, s.Meshes.DtPerDx, p.settings(cmp.Or(s.Reference.Scheme, s.ownScheme())))
	if err != nil {
		return nil, err
	}
	last := len(sizes) - 1
	for k, cells := range meshes[last].Cells {
		if finest := meshes[last-1].Cells[k]; cells <= finest && meshes[last].H >= meshes[last-1].H || cells < finest {
			return nil, s.fault(sizes[last].key, fmt.Errorf("the reference, %v, is no finer than the mesh %v; make it at least twice as fine, and better eight times",
				sizes[last], sizes[last-1]))
		}
	}
	return &streamWork{study: s, errors: list, reference: &meshes[last], times: s.Plot.Times}, nil
}

// addRows gives each mesh a job of its own, or else a place in that of the fine reference.
func (p *Plan) addRows(e *entry, meshes []sized, list []refsol.Error, fine *streamWork) {
	s, count := e.study, len(meshes)-e.study.Reference.kinds()
	for _, name := range list {
		e.errors = append(e.errors, string(name))
	}
	var loose []float64
	worstCFL, cure := 0.0, "leave dt_per_dx out, or choose it so that each Δt divides the horizon"
	for i, mesh := range meshes[:count] {
		work, r := fine, newRow(mesh)
		if fine == nil {
			work = &streamWork{study: s, errors: list, times: s.Plot.Times}
		} else {
			e.referenceH = fine.reference.H
		}
		if s.Reference.Successive {
			work.reference, e.successiveRatio = &meshes[i+1], mesh.H/meshes[i+1].H
		}
		if work.reference != nil && !refsol.Nested(mesh.Mesh, work.reference.Mesh) {
			loose = append(loose, mesh.H)
			if !refsol.Nested(solver.Mesh{Cells: mesh.Cells, Steps: 1}, work.reference.Mesh) {
				cure = "give it a whole multiple of their cells"
			}
		}
		// A mesh with a job of its own is always drawn, so that its saved work serves whatever meshes are listed.
		r.member, work.members = len(work.members), append(work.members, member{mesh, fine == nil || i == count-1})
		if fine == nil {
			r.job = p.addStream(e, work)
		}
		e.rows, worstCFL = append(e.rows, r), max(worstCFL, mesh.CFL)
	}
	if loose != nil {
		e.warn("the meshes h = %.6g are not nested in their reference, so it is interpolated, which adds an error; %s", loose, cure)
	}
	if worstCFL > halfCFL && slices.ContainsFunc(list, func(name refsol.Error) bool { return !name.OfValue() }) {
		e.warn("the CFL number is %.4g, and A and the differences are proved to converge only up to ½; lower dt_per_dx, or leave it out", worstCFL)
	}
	if s.Reference.Successive && !evenRatios(meshes) {
		e.warn("the meshes are not refined by one ratio, which biases the order of successive differences; halve h each time")
	}
}

func evenRatios(meshes []sized) bool {
	for i := 2; i < len(meshes); i++ {
		if math.Abs(math.Log(meshes[i].H/meshes[i-1].H)/math.Log(meshes[1].H/meshes[0].H)-1) > 0.02 {
			return false
		}
	}
	return true
}

func newRow(mesh sized) row {
	return row{h: mesh.H, sized: mesh, mesh: record.Mesh{
		Cells: mesh.Cells, Nodes: int(min(mesh.Size(), 1<<62)), Steps: mesh.Steps, Dt: record.Number(mesh.Dt), CFL: record.Number(mesh.CFL),
	}}
}

func (e *entry) warn(format string, args ...any) {
	e.warnings = append(e.warnings, fmt.Sprintf(format, args...))
}
