package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// ball is a whole ball of controls, each on its own axis as f = gain·a, with the cost q + r·|a|².
// The best control points down the steepest slope.
type ball struct {
	controls, axes []int
	gains          []*formula.Expr
	q, r           *formula.Expr
	radius         float64
}

func (p *Problem) ballForm(b block) (*ball, bool) {
	g, ok := expand(b.cost, b.controls)
	if !ok || b.radiusSquared == nil || b.radiusSquared.Uses != 0 {
		return nil, false
	}
	s := &ball{axes: b.axes, q: g.take(monomial{}), radius: math.Sqrt(b.radiusSquared.Value)}
	var driven formula.Uses
	for _, k := range b.axes {
		uses := p.Dynamics[k].Uses & b.controls
		j := indices(uses)[0]
		f, affine := expand(p.Dynamics[k], b.controls)
		gain, r, limits := f.take(only(j, itself)), g.take(only(j, squareOf)), p.Box.Controls[j]
		if !affine || len(f) > 0 || driven&uses != 0 || min(-limits.Lo, limits.Hi) < s.radius || s.r != nil && r.Key != s.r.Key {
			return nil, false
		}
		s.controls, s.gains, s.r, driven = append(s.controls, j), append(s.gains, gain), r, driven|formula.Control(j).Uses
	}
	return s, driven == b.controls && len(g) == 0 && s.r.Bounds(p.Box).Lo >= 0
}

func (*ball) methods() []string { return []string{"closed form"} }

// formulas gives the minimum and the minimiser. Their inputs are the drops of V to the left and right on each axis.
func (s *ball) formulas(dx []float64) (least *formula.Expr, a []*formula.Expr) {
	zero := formula.Const(0)
	var descents []*formula.Expr
	squares := zero
	for i, k := range s.axes {
		left, right, gain := formula.Input(2*k), formula.Input(2*k+1), formula.Scale(1/dx[k], s.gains[i])
		descent := formula.Mul(formula.Abs(gain), formula.Max(formula.Max(left, right), zero))
		squares = formula.Add(squares, formula.Mul(descent, descent))
		descents = append(descents, formula.IfLess(formula.Const(2*Tie), formula.Mul(gain, formula.Sub(right, left)), descent, formula.Scale(-1, descent)))
	}
	steepest := formula.Apply(formula.OpSqrt, squares)
	speed := formula.Min(formula.Const(s.radius), formula.Mul(steepest, formula.Div(formula.Const(0.5), formula.Max(s.r, formula.Const(1e-300)))))
	for _, descent := range descents {
		a = append(a, formula.IfLess(formula.Const(Tie), steepest, formula.Mul(descent, formula.Div(speed, steepest)), zero))
	}
	return formula.Mul(speed, formula.Sub(formula.Mul(s.r, speed), steepest)), a
}

func onDrops(c compiled) func(*Row) [][]float64 {
	machine, drops := c.NewMachine(), NewRows(2*formula.MaxStates)
	return func(row *Row) [][]float64 {
		return c.run(machine, row, func(input *formula.Expr) []float64 {
			i := input.Index()
			drop := drops[i][:len(row.Centre)]
			kernel.Sub(drop, row.Centre, [...][]float64{row.Left[i/2], row.Right[i/2]}[i%2])
			return drop
		})
	}
}

func (s *ball) minimum(b *builder) func() pass {
	b.base = formula.Add(b.base, formula.Scale(b.dt, s.q))
	least, _ := s.formulas(b.dx)
	c := b.compile(formula.Inputs, formula.Scale(b.dt, least))
	return func() pass {
		evaluate := onDrops(c)
		return func(out, acc, base []float64, row *Row) {
			kernel.Add(out, acc, base)
			kernel.Add(out, out, evaluate(row)[0])
		}
	}
}

func (s *ball) argmin(b *builder) func() Chooser {
	_, controls := s.formulas(b.dx)
	c := b.compile(formula.Inputs, controls...)
	return func() Chooser {
		evaluate := onDrops(c)
		return func(a [][]float64, row *Row) {
			for i, component := range evaluate(row) {
				kernel.Fill(a[s.controls[i]], component)
			}
		}
	}
}
