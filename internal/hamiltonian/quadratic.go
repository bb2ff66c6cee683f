package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A vector has a formula for each control of a block.
type vector []*formula.Expr

func zeros(n int) vector { return slices.Repeat(vector{zero}, n) }

func unit(n, i int) vector {
	u := zeros(n)
	u[i] = one
	return u
}

// variables is the listed controls themselves.
func variables(list []int) (a vector) {
	for _, j := range list {
		a = append(a, formula.Control(j))
	}
	return a
}

func (u vector) dot(v vector) *formula.Expr {
	sum := zero
	for i := range u {
		sum = formula.Add(sum, formula.Mul(u[i], v[i]))
	}
	return sum
}

// plus is u + c·v.
func (u vector) plus(c *formula.Expr, v vector) vector {
	sum := make(vector, len(u))
	for i := range u {
		sum[i] = formula.Add(u[i], formula.Mul(c, v[i]))
	}
	return sum
}

func (u vector) scaled(c *formula.Expr) vector { return zeros(len(u)).plus(c, u) }

func (u vector) equal(v vector) bool {
	return slices.EqualFunc(u, v, func(a, b *formula.Expr) bool { return a.Key == b.Key })
}

// only returns the one component that is not the constant 0, or -1 if there are more or none.
func (u vector) only() int {
	isUsed := func(e *formula.Expr) bool { return !e.Is(0) }
	i := slices.IndexFunc(u, isUsed)
	if slices.ContainsFunc(u[i+1:], isUsed) {
		return -1
	}
	return i
}

// A matrix is symmetric.
type matrix []vector

func (m matrix) times(u vector) vector {
	product := make(vector, len(m))
	for i, row := range m {
		product[i] = row.dot(u)
	}
	return product
}

func (m matrix) isZero() bool { return m.isotropic() && m[0][0].Is(0) }

// affine is offset + gain·a.
type affine struct {
	offset *formula.Expr
	gain   vector
}

func (f affine) at(a vector) *formula.Expr { return formula.Add(f.offset, f.gain.dot(a)) }

// quadratic is offset + gain·a + a·curvature·a + Σ toll·|a|.
type quadratic struct {
	affine
	curvature matrix
	toll      vector
}

func takeAffine(p polynomial, controls formula.Uses) affine {
	f := affine{offset: p.take(monomial{})}
	for _, j := range indices(controls) {
		f.gain = append(f.gain, p.take(only(j, itself)))
	}
	return f
}

func affineIn(e *formula.Expr, controls formula.Uses) (affine, bool) {
	p, ok := expand(e, controls)
	f := takeAffine(p, controls)
	return f, ok && len(p) == 0
}

func quadraticIn(e *formula.Expr, controls formula.Uses) (quadratic, bool) {
	p, ok := expand(e, controls)
	g, list := quadratic{affine: takeAffine(p, controls)}, indices(controls)
	for i, j := range list {
		g.toll, g.curvature = append(g.toll, p.take(only(j, absOf))), append(g.curvature, zeros(len(list)))
		g.curvature[i][i] = p.take(only(j, squareOf))
		for before, other := range list[:i] {
			both := only(j, itself)
			both[other] = itself
			g.curvature[i][before] = formula.Scale(0.5, p.take(both))
			g.curvature[before][i] = g.curvature[i][before]
		}
	}
	return g, ok && len(p) == 0
}

// A kink is a term z·(z > 0 ? above : below) of H, where z is affine in the controls.
type kink struct {
	affine
	below, above *formula.Expr
}

func (k kink) slope(z *formula.Expr) *formula.Expr { return formula.IfLess(zero, z, k.above, k.below) }

// A quadraticBlock has affine dynamics and a quadratic cost, so that H is quadratic between its kinks.
type quadraticBlock struct {
	*Problem
	block
	list   []int
	motion []affine
	cost   quadratic
	// costKinks are the terms of the cost that cost lacks.
	costKinks []kink
	// cone, unless it is nil, is the weight of a term in the length of a. The curvature is then 0.
	cone *formula.Expr
	// H is smooth + a·cost.curvature·a + the kinks + any cone.
	smooth affine
	kinks  []kink
}

func (p *Problem) quadraticBlock(b block) (*quadraticBlock, bool) {
	cost, cone := coneIn(b.cost, b.controls)
	cost, kinks := kinksIn(cost, b.controls)
	g, ok := quadraticIn(cost, b.controls)
	m := &quadraticBlock{Problem: p, block: b, list: indices(b.controls), cost: g, smooth: affine{g.offset, slices.Clone(g.gain)}, costKinks: kinks, cone: cone}
	if !ok || cone != nil && (!g.curvature.isZero() || p.bounds(cone).Lo < 0) {
		return nil, false
	}
	// The kinks at which one control is 0 become one.
	atZero := make([]kink, len(m.list))
	for i, toll := range g.toll {
		atZero[i] = kink{affine{zero, unit(len(m.list), i)}, negative(toll), toll}
	}
	for _, k := range b.axes {
		f, ok := affineIn(p.Dynamics[k], b.controls)
		if !ok {
			return nil, false
		}
		m.motion = append(m.motion, f)
		turn := kink{f, minus(k), plus(k)}
		switch i := f.gain.only(); {
		case p.Inward[k] != 0:
			m.kinks = append(m.kinks, turn) // it bounds the admitted controls, even where it only touches their box
		case i >= 0 && f.offset.Is(0):
			atZero[i].above = formula.Add(atZero[i].above, formula.Mul(f.gain[i], turn.slope(f.gain[i])))
			atZero[i].below = formula.Add(atZero[i].below, formula.Mul(f.gain[i], turn.slope(negative(f.gain[i]))))
		default:
			m.addKink(turn)
		}
	}
	for _, k := range append(atZero, kinks...) {
		m.addKink(k)
	}
	return m, true
}

// addKink counts a kink as smooth if every control lies on one side of it.
func (m *quadraticBlock) addKink(k kink) {
	switch z := m.bounds(k.at(variables(m.list))); {
	case z.Lo >= 0, k.above.Is(0) && k.below.Is(0):
		k.below = k.above
	case z.Hi > 0:
		m.mergeKink(k)
		return
	}
	m.smooth = affine{formula.Add(m.smooth.offset, formula.Mul(k.below, k.offset)), m.smooth.gain.plus(k.below, k.gain)}
}

// mergeKink adds a kink to the list, or to one that lies in the same place.
func (m *quadraticBlock) mergeKink(k kink) {
	if k.oblique() {
		k = k.straightened()
	}
	for i, other := range m.kinks {
		if other.gain.equal(k.gain) && (other.offset.Key == k.offset.Key || other.offset.Is(0) && k.offset.Is(0)) {
			m.kinks[i].below, m.kinks[i].above = formula.Add(other.below, k.below), formula.Add(other.above, k.above)
			return
		}
	}
	m.kinks = append(m.kinks, k)
}

// multipliedOut is the block with its cost as a plain sum of terms, whose slopes are finite however the cost was written.
func (m *quadraticBlock) multipliedOut() block {
	b, a := m.block, variables(m.list)
	if m.cost.gain == nil || m.cone != nil {
		return b // a heading or a cone stays as it was written
	}
	b.cost = m.cost.gain.dot(a)
	for i, row := range m.cost.curvature {
		b.cost = formula.Add(b.cost, formula.Add(formula.Mul(m.cost.toll[i], formula.Abs(a[i])), row.dot(a.scaled(a[i]))))
	}
	for _, k := range m.costKinks {
		b.cost = formula.Add(b.cost, formula.Mul(k.above, formula.Abs(k.at(a))))
	}
	return b
}

// curved is an affine formula plus the quadratic part of the cost.
func (m *quadraticBlock) curved(linear affine, a vector) *formula.Expr {
	h := linear.offset
	for i, row := range m.cost.curvature {
		rate := formula.Add(formula.Add(linear.gain[i], formula.Mul(row[i], a[i])), row[:i].scaled(formula.Const(2)).dot(a))
		h = formula.Add(h, formula.Mul(rate, a[i]))
	}
	return h
}

// at is H at a control, or +Inf if that is not admitted.
func (m *quadraticBlock) at(a vector) *formula.Expr {
	h := m.curved(m.smooth, a)
	if m.cone != nil {
		h = formula.Add(h, formula.Mul(m.cone, formula.Apply(formula.OpSqrt, a.dot(a))))
	}
	return m.withKinks(h, m.kinks, a)
}

// withKinks is h plus some kinks at a control, or +Inf if that is not admitted.
func (m *quadraticBlock) withKinks(h *formula.Expr, kinks []kink, a vector) *formula.Expr {
	for _, k := range kinks {
		h = formula.Add(h, k.value(a))
	}
	for i, k := range m.axes {
		h = m.admitted(k, m.motion[i].at(a), h)
	}
	return h
}
