package studyfile

import (
	"errors"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/tomldoc"
)

var meshKeys = group{"mesh.dx mesh.cells mesh.dt_per_dx mesh.dt", anyStudy, func(r *reader) {
	mesh, m := r.table("mesh"), &r.Meshes
	m.Dx, m.DtPerDx = listOf(mesh.key("dx"), r.positive), r.positive(mesh.key("dt_per_dx"))
	if cells := mesh.key("cells"); cells.given() && slices.ContainsFunc(cells.Items, func(v *tomldoc.Value) bool { return v.Kind == tomldoc.List }) {
		m.AxisCells = listOf(cells, func(f field) []int { return listOf(f, r.count) })
	} else {
		m.Cells = listOf(cells, r.count)
	}
	if dt := mesh.key("dt"); dt.given() {
		r.readTimeStep(dt)
	}
}}

func (r *reader) readTimeStep(dt field) {
	if len(dt.Items) == 1 && dt.Kind == tomldoc.List {
		dt.Value = dt.Items[0]
	}
	if dt.Kind != tomldoc.Text {
		if r.Meshes.Dt = listOf(dt, r.positive); len(r.Meshes.Dt) == 0 {
			r.fail(dt, errors.New(`the list is empty; give a number, a formula of h such as "0.2*h^2", or several numbers`))
		}
		return
	}
	h := formula.Input(0)
	e := r.formulaIn(overlay{r.scope, formula.Names{"h": h}, "in dt, h is the mesh size"}, dt, h.Uses)
	if e.Uses == 0 {
		r.Meshes.Dt = []float64{r.positive(dt)}
		return
	}
	r.Meshes.DtOf = func(size float64) float64 { return e.Replace(h, formula.Const(size)).Value }
}
