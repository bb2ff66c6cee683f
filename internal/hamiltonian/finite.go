package hamiltonian

import (
	"iter"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// enumeration tries every combination of a block's finite controls, and minimises over its ranges for each.
type enumeration struct {
	finite formula.Uses
	all    []int
	values [][]float64
	// room is what the finite controls may take of the ball's squared radius.
	room  float64
	inner *Hamiltonian
}

// Rim is the factor by which round-off may put a control outside the ball.
const Rim = 1 + 1e-12

func (p *Problem) enumerate(b block) *enumeration {
	e := &enumeration{all: indices(b.controls), values: p.Values, room: math.Inf(1)}
	if b.radiusSquared != nil {
		e.room = b.radiusSquared.Value * Rim
	}
	for _, j := range e.all {
		a := formula.Control(j)
		if p.Values[j] == nil {
			nearest := max(0, p.Box.Controls[j].Lo, -p.Box.Controls[j].Hi)
			e.room -= nearest * nearest
			continue
		}
		e.finite |= a.Uses
		if b.radiusSquared != nil {
			b.radiusSquared = formula.Sub(b.radiusSquared, formula.Mul(a, a))
		}
	}
	b.controls &^= e.finite
	e.inner = p.analyse(b)
	return e
}

func (e *enumeration) methods() []string { return append(e.inner.methods(), "enumeration") }

func (e *enumeration) count() int {
	count := 1
	for _, j := range indices(e.finite) {
		count *= len(e.values[j])
	}
	return count
}

// cases sets a to each combination in turn, and yields the row with the inner coefficients for it.
func (e *enumeration) cases(c compiled, machine *formula.Machine, a *point, row *Row) iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		inner, finite := *row, indices(e.finite)
		for combination := range e.count() {
			squares := 0.0
			for _, j := range finite {
				a[j], combination = e.values[j][combination%len(e.values[j])], combination/len(e.values[j])
				squares += a[j] * a[j]
			}
			if squares > e.room {
				continue
			}
			inner.Coefficients = c.run(machine, row, func(control *formula.Expr) []float64 { return a[control.Index():][:1] })
			if row.stopped() || !yield(&inner) {
				return
			}
		}
	}
}

// least returns a function that gives Δt·min H on a row.
func (e *enumeration) least(b *builder) func() func(*Row) []float64 {
	inner := e.inner.Minimum(b.dt, b.dx)
	c := b.compile(e.finite, inner.Coefficients...)
	return func() func(*Row) []float64 {
		add, machine, scratch, a := inner.New(), c.NewMachine(), NewRows(2), new(point)
		return func(row *Row) []float64 {
			least, h := scratch[0][:len(row.Centre)], scratch[1][:len(row.Centre)]
			kernel.Fill(least, []float64{math.Inf(1)})
			for one := range e.cases(c, machine, a, row) {
				add(h, Zeros, one)
				kernel.Min(least, least, h)
			}
			return least
		}
	}
}

func (e *enumeration) minimum(b *builder) func() pass {
	newLeast := e.least(b)
	return func() pass {
		least := newLeast()
		return func(out, acc, base []float64, row *Row) {
			kernel.Add(out, acc, base)
			kernel.Add(out, out, least(row))
		}
	}
}

func (e *enumeration) argmin(b *builder) func() Chooser {
	newLeast, minimum, argmin := e.least(b), e.inner.Minimum(1, b.dx), e.inner.Argmin(b.dx)
	c := b.compile(e.finite, slices.Concat(minimum.Coefficients, argmin.Coefficients)...)
	return func() Chooser {
		leastOf, add, choose, machine, a := newLeast(), minimum.New(), argmin.New(), c.NewMachine(), new(point)
		scratch, tried := NewRows(1)[0], NewRows(formula.MaxControls)
		return func(chosen [][]float64, row *Row) {
			least, h := leastOf(row), scratch[:len(row.Centre)]
			for _, j := range e.all {
				tried[j] = tried[j][:len(h)]
				kernel.Fill(chosen[j], []float64{math.NaN()})
			}
			for one := range e.cases(c, machine, a, row) {
				for _, j := range e.all {
					kernel.Fill(tried[j], a[j:j+1])
				}
				add(h, Zeros, one)
				one.Coefficients = one.Coefficients[len(minimum.Coefficients):]
				choose(tried, one)
				e.keepTies(chosen, tried, h, least)
			}
		}
	}
}

func (e *enumeration) keepTies(chosen, tried [][]float64, h, least []float64) {
	for i := range h {
		if !(h[i]-least[i] <= Tie) {
			continue
		}
		var held, offered point
		for _, j := range e.all {
			held[j], offered[j] = chosen[j][i], tried[j][i]
		}
		if math.IsNaN(held[e.all[0]]) || offered.before(&held, 1e-12) {
			for _, j := range e.all {
				chosen[j][i] = offered[j]
			}
		}
	}
}
