package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// An objective is H on a list of lanes, after any replies, as a function of a term's controls.
type objective struct {
	*laneFormulas
	// finish sets h to H, given the outputs of the formulas.
	finish func(h []float64, outputs [][]float64)
	// row is what the replies see.
	row Row
}

func (o *objective) load(work *task, lanes []lane) {
	o.row.Stop = work.row.Stop
	o.laneFormulas.load(work, lanes)
}

func (o *objective) value(h []float64, a [][]float64) { o.finish(h, o.at(a)) }

// formulas lists formulas whose least is H after any replies. It has one nil if those have no closed form.
// The options of replies that minimise are searched one by one, so that none hides the narrow well of another.
func (t *numerical) formulas() []*formula.Expr {
	if t.replies == nil {
		return []*formula.Expr{t.value(t.block)}
	}
	if h := t.replies.least(); h == nil || t.controls&t.Maximise != 0 {
		return []*formula.Expr{h}
	}
	list := []*formula.Expr{t.replies.free}
	for _, reply := range t.replies.terms {
		branches := []*formula.Expr{reply.least()}
		if c, ok := reply.(interface{ branches() []*formula.Expr }); ok && len(list)*len(c.branches()) <= maxBranches {
			branches = c.branches()
		}
		var sums []*formula.Expr
		for _, h := range list {
			for _, branch := range branches {
				sums = append(sums, formula.Add(h, branch))
			}
		}
		list = sums
	}
	return list
}

const maxBranches = 8

var unitCells = slices.Repeat([]float64{1}, formula.MaxStates)

func (t *numerical) objective(b *builder, h *formula.Expr) func() *objective {
	if h == nil {
		return t.afterReplies(b)
	}
	// Where it can, a kernel adds the upwind terms. The formulas that are left are often the same in every lane.
	outputs := []*formula.Expr{h}
	if t.replies == nil && !t.constrains(t.block) {
		outputs[0] = t.cost
		for _, k := range t.axes {
			outputs = append(outputs, t.Dynamics[k], minus(k), plus(k))
		}
	}
	newFormulas := t.onLanes(b, outputs...)
	return func() *objective { return &objective{laneFormulas: newFormulas(), finish: addUpwind} }
}

// addUpwind takes a cost, and then f, D⁻V and D⁺V for each axis.
func addUpwind(h []float64, outputs [][]float64) {
	acc, axes := outputs[0], outputs[1:]
	if len(axes) == 0 {
		kernel.Fill(h, acc)
	}
	for ; len(axes) >= 6; acc, axes = h, axes[6:] {
		if f, g := axes[0], axes[3]; len(f) == 1 && len(g) == 1 {
			kernel.AddScaled2(h, acc, f[0], axes[1+side(f[0])], g[0], axes[4+side(g[0])])
		} else {
			kernel.Upwind2(h, acc, f, axes[1], axes[2], g, axes[4], axes[5])
		}
	}
	if len(axes) > 0 {
		kernel.Upwind1(h, acc, axes[0], axes[1], axes[2])
	}
}

// side is 1 where the motion f takes D⁺V, and otherwise 0.
func side(f float64) int {
	if f > 0 {
		return 1
	}
	return 0
}

func (t *numerical) afterReplies(b *builder) func() *objective {
	// The replies see each lane as a node of value 0 among unit cells.
	minimum := t.replies.minimum(1, unitCells[:len(b.dx)])
	outputs := slices.Clone(minimum.Coefficients)
	inputs := t.inputs()
	for _, i := range inputs {
		if outputs = append(outputs, formula.Input(i)); i < firstBend && i%2 == 0 {
			outputs[len(outputs)-1] = negative(formula.Input(i))
		}
	}
	newFormulas := t.onLanes(b, outputs...)
	return func() *objective {
		add, o := minimum.New(), &objective{laneFormulas: newFormulas()}
		o.finish = func(h []float64, outputs [][]float64) {
			o.row.Centre, o.row.Coefficients = Zeros[:len(h)], outputs
			for i, values := range outputs[len(minimum.Coefficients):] {
				*o.row.input(inputs[i]) = values
			}
			add(h, Zeros, &o.row)
		}
		return o
	}
}

// A gradient gives H, and then its slope along each control, on lanes that were loaded before.
type gradient struct {
	load func(*task, []lane)
	at   func(a [][]float64) [][]float64
}

// gradient differentiates the formula of H if that shows all of it, and otherwise takes differences.
func (t *numerical) gradient(b *builder, h *formula.Expr) func() gradient {
	if h == nil {
		return t.differences(t.objective(b, nil), 0x1p-29) // the replies are right to 1e-13 only
	}
	opaque := false
	visitParts(t.own, func(e *formula.Expr) { opaque = opaque || e.Op == formula.OpCall }, h)
	if opaque {
		return t.differences(t.objective(b, h), 0x1p-32)
	}
	outputs := []*formula.Expr{h}
	for _, j := range t.list {
		outputs = append(outputs, h.Derivative(formula.Control(j)))
	}
	newFormulas := t.onLanes(b, outputs...)
	return func() gradient {
		o := newFormulas()
		return gradient{o.load, o.at}
	}
}

// differences takes steps of the given share of each range, and stays within it.
func (t *numerical) differences(newObjective func() *objective, share float64) func() gradient {
	return func() gradient {
		o, outputs, scratch := newObjective(), NewRows(1+len(t.list)), NewRows(3)
		moved := make([][]float64, len(t.list))
		return gradient{o.load, func(a [][]float64) [][]float64 {
			for i := range outputs {
				outputs[i] = outputs[i][:o.lanes]
			}
			o.value(outputs[0], a)
			for i, j := range t.list {
				limits, slope, above, below := t.Box.Controls[j], outputs[1+i], scratch[0][:o.lanes], scratch[1][:o.lanes]
				step := share * (limits.Hi - limits.Lo)
				for n := range slope {
					above[n], below[n] = min(kernel.At(a[i], n)+step, limits.Hi), max(kernel.At(a[i], n)-step, limits.Lo)
				}
				copy(moved, a)
				moved[i] = above
				o.value(slope, moved)
				moved[i] = below
				o.value(scratch[2][:o.lanes], moved)
				kernel.Sub(slope, slope, scratch[2])
				kernel.Sub(above, above, below)
				kernel.Div(slope, slope, above)
			}
			return outputs
		}}
	}
}
