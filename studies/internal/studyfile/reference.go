package studyfile

import (
	"errors"
	"fmt"

	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/solver"
)

// ErrSeveralReferences is the fault of a study that has more than one.
var ErrSeveralReferences = errors.New("there is more than one reference; keep one of value, dx, cells and successive")

var referenceKeys = group{
	"reference.value reference.control reference.gradient reference.manufactured reference.scheme " + referenceMeshKeys,
	ownProblem, readReference,
}

const referenceMeshKeys = "reference.dx reference.cells reference.dt reference.successive"

func readReference(r *reader) {
	reference, exact := r.table("reference"), &r.Problem.Exact
	function := func(f field) solver.Function { return r.function(f, ofState) }
	exact.Value, exact.Manufactured = function(reference.key("value")), r.flag(reference.key("manufactured"))
	exact.Gradient, exact.Control = listOf(reference.key("gradient"), function), listOf(reference.key("control"), function)
	r.readReferenceMesh(reference)
	r.Reference.Scheme = choice(r, reference.key("scheme"), "scheme", r.Schemes())
	if exact.Value != nil && r.Reference.Kinds() > 0 {
		r.fail(reference.key("value"), ErrSeveralReferences)
	}
}

// readReferenceMesh reads the referenceMeshKeys.
func (r *reader) readReferenceMesh(reference section) {
	r.Reference = Reference{Dx: r.positive(reference.key("dx")), Dt: r.positive(reference.key("dt")), Successive: r.flag(reference.key("successive"))}
	cells := reference.key("cells")
	if cells.given() && cells.Kind == tomldoc.List && len(cells.Items) == 1 {
		cells.Value = cells.Items[0]
	}
	switch counts := listOf(cells, r.count); {
	case counts == nil:
	case len(counts) == 1:
		r.Reference.Cells = counts[0]
	case len(counts) != len(r.Problem.States):
		r.fail(cells, fmt.Errorf("the reference is one mesh, and this lists %d counts for %d state(s); give one count, or one for each state", len(counts), len(r.Problem.States)))
	default:
		copy(r.Reference.AxisCells[:], counts)
	}
}

// Fine tells whether the reference is one fine mesh.
func (r Reference) Fine() bool {
	return r.Dx != 0 || r.Cells != 0 || r.AxisCells != [6]int{} || r.Dt != 0
}

// Kinds counts the references that are given, of which there may be one.
func (r Reference) Kinds() (count int) {
	for _, given := range []bool{r.Dx != 0, r.Cells != 0, r.AxisCells != [6]int{}} {
		if given {
			count++
		}
	}
	if count == 0 && r.Dt != 0 {
		count++
	}
	if r.Successive {
		count++
	}
	return count
}

var plotKeys = group{"plot.times plot.from", ownProblem, func(r *reader) {
	plot := r.table("plot")
	r.Plot = Plot{Times: listOf(plot.key("times"), r.number), From: listOf(plot.key("from"), r.number)}
}}
