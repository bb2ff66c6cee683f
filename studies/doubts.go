package studies

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
)

// doubtMeshes gives the warnings that need no solving. all are the meshes with their reference.
func (e *solvedEntry) doubtMeshes(all []meshes.Mesh) {
	s := e.study
	e.doubtNesting()
	e.doubtExit()
	worstCFL := 0.0
	for _, m := range e.meshes {
		worstCFL = max(worstCFL, m.CFL)
	}
	ofSlopes := slices.ContainsFunc(e.finest().stream.Errors, func(name refsol.Error) bool { return !name.OfValue() })
	if worstCFL > meshes.HalfCFL && ofSlopes && !s.Problem.Stationary() {
		e.warn(warning.CFL, "the CFL number is %.4g, and A and the differences are proved to converge only up to ½; lower %s, or leave it out", worstCFL, s.space().StepKey())
	}
	if s.Reference.Successive {
		var h []float64
		for _, mesh := range all {
			h = append(h, s.space().SizeOf(mesh))
		}
		e.doubtRatios(h)
	}
}

// sizesWhere lists the h of the meshes of which something holds. It is empty if there are none.
func (e *solvedEntry) sizesWhere(holds func(solvedMesh) bool) string {
	var sizes []string
	for _, m := range e.meshes {
		if holds(m) {
			sizes = append(sizes, fmt.Sprintf("%.6g", e.study.space().SizeOf(m.Mesh)))
		}
	}
	return strings.Join(sizes, ", ")
}

func (e *solvedEntry) doubtNesting() {
	cure := "leave the time step out, or choose it so that each Δt divides the horizon and is a multiple of the next"
	loose := e.sizesWhere(func(m solvedMesh) bool {
		switch reference := m.stream.Reference; {
		case reference == nil:
			return false
		case !refsol.Nested(solver.Mesh{Cells: m.Cells, Steps: 1}, reference.Mesh):
			cure = "give the reference a whole multiple of the cells of each mesh"
			return true
		default: // all meshes share the last level
			return m.stream.Measure.When != refsol.LastLevel && !refsol.Nested(m.Grid.Mesh, reference.Mesh)
		}
	})
	if loose != "" {
		e.warn(warning.NotNested, "at h = %s the mesh is not nested in its reference, so that is interpolated, which adds an error; %s", loose, cure)
	}
}

// doubtExit warns of an exit that lies between the nodes, or outside the domain.
func (e *solvedEntry) doubtExit() {
	missed := e.sizesWhere(func(m solvedMesh) bool {
		p := m.stream.Problem
		return errors.Is(refsol.Measure{Where: p.Exit, When: refsol.LastLevel}.Check(p, m.Grid.Mesh), refsol.ErrNothingCounts)
	})
	if missed != "" {
		e.warn(warning.Unused, "cost.exit holds at no node of h = %s, so it has no effect there; "+
			"widen the exit, or use finer meshes, and for one point write abs(x - c) < 1e-9, since round-off can make == miss it", missed)
	}
}

// doubtRatios warns if the mesh sizes of successive differences do not fall by one ratio.
func (e *entry) doubtRatios(h []float64) {
	for i := 2; i < len(h); i++ {
		if math.Abs(math.Log(h[i]/h[i-1])/math.Log(h[1]/h[0])-1) > 0.02 {
			e.warn(warning.UnevenRatios, "the meshes are not refined by one ratio, which biases the order of successive differences; halve h each time")
		}
	}
}

// doubtReferenceScheme settles what the fit may assume of a fine reference that another scheme solves.
func (e *solvedEntry) doubtReferenceScheme() {
	mesh, reference := e.finest().Mesh, e.finest().stream.Reference
	if !e.study.reference().Fine() || mesh.Scheme() == reference.Scheme() {
		return
	}
	order, referenceOrder := mesh.Order, reference.Order
	// The relative error is about (2π/cells)^order for a solution that is one wave across the domain.
	errorOf := func(m meshes.Mesh, order float64) float64 {
		return math.Pow(2*math.Pi/float64(slices.Min(m.Cells)), order)
	}
	switch {
	case order*referenceOrder == 0:
		e.note("A scheme of unknown order is involved, so the corrected order takes the reference to be as inexact as %s would be on its mesh.", mesh.Scheme())
	case referenceOrder > order:
		e.known.ReferenceHigherOrder = true
	case referenceOrder < order:
		e.exact = e.errors // the correction knows only a reference whose error falls as the mesh's does
		if errorOf(*reference, referenceOrder) > errorOf(mesh, order)/10 {
			e.warn(warning.ReferenceOrder, "the reference is solved by %s, whose order is lower, so the errors may be the reference's own; "+
				"under [reference], name a scheme of high order, or give successive = true", reference.Scheme())
		}
	}
}

// doubtSolutions passes on what the solver saw on the finest mesh that finished. What spoils the errors of any one mesh is
// passed on from the others too. Each warning comes once.
func (e *solvedEntry) doubtSolutions(study *record.Study) {
	var found []solver.Warning
	finest := true
	for _, m := range slices.Backward(e.meshes) {
		measured := m.measured()
		if measured == nil || measured.Err() != nil {
			continue
		}
		for _, w := range measured.Warnings {
			switch i := slices.IndexFunc(found, func(other solver.Warning) bool { return other.Name == w.Name }); {
			case i < 0 && (finest || w.Name == warning.Unstable || w.Name == warning.Infinite):
				found = append(found, w)
			case i >= 0 && finest:
				found[i].Cause += ", and " + w.Cause
			}
		}
		finest = false
	}
	study.Warn(e.study.space().Warnings(found)...)
}

func (e *solvedEntry) doubtOrders(study *record.Study) {
	var roundOff []string
	for _, column := range study.Errors {
		finest, largest := e.finest().measured(), float64(slices.Max(column.Value))
		if refsol.Error(column.Name).OfValue() && finest != nil && largest > 0 && largest < 1e-12*finest.SizeOfValue() {
			roundOff = append(roundOff, column.Name)
		}
	}
	if roundOff != nil {
		study.Warn(warning.New(warning.RoundOff,
			"the error (%s) is round-off on every mesh, so the orders mean nothing; the scheme solves this problem exactly, so try a harder one", strings.Join(roundOff, ", ")))
	}
	stalls := func(of func(refsol.Error) bool) bool {
		return slices.ContainsFunc(study.Orders, func(order record.Entry[record.Order]) bool {
			verdict := fit.Verdict(order.Value.Verdict)
			return of(refsol.Error(order.Name)) && (verdict == fit.Stalled || verdict == fit.Diverging)
		})
	}
	// Two meshes show no trend, and if V stalls too, the cause is not in the control.
	if len(study.H) > 2 && stalls(refsol.Error.OfControl) && !stalls(refsol.Error.OfValue) {
		study.Warn(warning.New(warning.ControlStalled, "the error of A does not fall; if several controls are optimal in a region, "+
			"as where V is flat or an angle wraps round, A need not converge, and only V can be judged"))
	}
}
