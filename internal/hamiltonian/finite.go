package hamiltonian

import (
	"iter"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// enumeration tries every combination of the minimisers that have finite sets. The rest of the block follows each.
type enumeration struct {
	*Problem
	block
	finite formula.Uses
	inner  *Hamiltonian
}

func (p *Problem) enumerate(b block, finite formula.Uses) *enumeration {
	return &enumeration{p, b, finite, p.analyse(b.after(finite))}
}

func (e *enumeration) summary() summary {
	s := summary{methods: []string{byEnumeration}, work: 1}
	for _, j := range indices(e.finite) {
		s.work *= float64(len(e.Values[j]))
	}
	return s.around(e.inner.summary())
}

// combinations returns a sequence, for one goroutine, of the combinations that leave some room in every ball.
// Each has one number for each finite control.
func (e *enumeration) combinations() iter.Seq[[][]float64] {
	a, finite, count := make([][]float64, formula.MaxControls), indices(e.finite), 1
	for _, j := range finite {
		count *= len(e.Values[j])
	}
	var members [][]int
	var rooms []float64
	for _, b := range e.balls {
		room := b.radiusSquared.Value * Rim
		for _, j := range indices(b.controls &^ e.finite) {
			room -= e.shortest(j) * e.shortest(j)
		}
		members, rooms = append(members, indices(b.controls&e.finite)), append(rooms, room)
	}
	fits := func() bool {
		for i, room := range rooms {
			for _, j := range members[i] {
				if room -= a[j][0] * a[j][0]; room < 0 {
					return false
				}
			}
		}
		return true
	}
	return func(yield func([][]float64) bool) {
		for combination := range count {
			for _, j := range finite {
				a[j], combination = e.Values[j][combination%len(e.Values[j]):][:1], combination/len(e.Values[j])
			}
			if fits() && !yield(a) {
				return
			}
		}
	}
}

// least writes out a small enumeration, whose cases then share their common parts.
func (e *enumeration) least() (least *formula.Expr) {
	if e.summary().work > 64 {
		return nil
	}
	inner := e.inner.least()
	if inner == nil {
		return nil
	}
	for a := range e.combinations() {
		h := inner
		for _, j := range indices(e.finite) {
			h = h.Replace(formula.Control(j), formula.Const(a[j][0]))
		}
		least = lower(least, h)
	}
	return least
}

// lower is the smaller of two formulas, of which the first may be nil.
func lower(least, h *formula.Expr) *formula.Expr {
	if least == nil {
		return h
	}
	return formula.Min(least, h)
}

// cases returns, for one goroutine, a function that goes through the combinations and the row with the given coefficients for each.
func (e *enumeration) cases(b *builder, coefficients []*formula.Expr) func() func(*Row) iter.Seq2[[][]float64, *Row] {
	newEvaluator := b.onRows(e.finite, coefficients...)
	return func() func(*Row) iter.Seq2[[][]float64, *Row] {
		evaluate, combinations := newEvaluator(), e.combinations()
		var outer *Row
		var inner Row
		each := func(yield func([][]float64, *Row) bool) {
			inner = *outer
			for a := range combinations {
				if inner.Coefficients = evaluate(outer, a); outer.stopped() || !yield(a, &inner) {
					return
				}
			}
		}
		return func(row *Row) iter.Seq2[[][]float64, *Row] {
			outer = row
			return each
		}
	}
}

func (e *enumeration) minimum(b *builder) func() pass {
	if least := e.least(); least != nil {
		b.add(least)
		return nil
	}
	inner := e.inner.minimum(1, b.dx)
	newCases := e.cases(b, inner.Coefficients)
	return addPass(b.dt, func() func(*Row) []float64 {
		add, cases, scratch := inner.New(), newCases(), NewRows(2)
		return func(row *Row) []float64 {
			least, h := scratch[0][:len(row.Centre)], scratch[1][:len(row.Centre)]
			kernel.Fill(least, []float64{math.Inf(1)})
			for _, one := range cases(row) {
				add(h, Zeros, one)
				kernel.Min(least, least, h)
			}
			return least
		}
	})
}

// argmin goes through the cases for the least H and, if another comes close, again for the first control that ties with it.
func (e *enumeration) argmin(b *builder) func() Chooser {
	minimum, argmin := e.inner.minimum(1, b.dx), e.inner.Argmin(b.dx)
	newCases := e.cases(b, slices.Concat(minimum.Coefficients, argmin.Coefficients))
	newLargest := b.onRows(e.controls, largest(e.changedTerms(e.block, e.controls)))
	all, minimisers := indices(e.controls), indices(e.controls&^e.Maximise)
	return func() Chooser {
		add, choose, cases, largestTerm := minimum.New(), argmin.New(), newCases(), newLargest()
		scratch, tried := NewRows(5), NewRows(formula.MaxControls)
		// try fills tried with a case and what follows it, and returns H and its largest term there.
		try := func(a [][]float64, one, row *Row) (h, size []float64) {
			h = scratch[0][:len(row.Centre)]
			for _, j := range all {
				if tried[j] = tried[j][:len(h)]; a[j] != nil {
					kernel.Fill(tried[j], a[j])
				}
			}
			add(h, Zeros, one)
			one.Coefficients = one.Coefficients[len(minimum.Coefficients):]
			choose(tried, one)
			return h, largestTerm(row, tried)[0]
		}
		return func(chosen [][]float64, row *Row) {
			n := len(row.Centre)
			least, leastSize, runnerUp, mostSize := scratch[1][:n], scratch[2][:n], scratch[3][:n], scratch[4][:n]
			for i := range least {
				least[i], runnerUp[i], mostSize[i] = math.Inf(1), math.Inf(1), 0
			}
			for a, one := range cases(row) {
				h, size := try(a, one, row)
				for i, h := range h {
					size := kernel.At(size, i)
					if size > mostSize[i] {
						mostSize[i] = size
					}
					if h < least[i] || math.IsNaN(h) {
						h, least[i], leastSize[i] = least[i], h, size
						for _, j := range all {
							chosen[j][i] = tried[j][i]
						}
					}
					if h < runnerUp[i] {
						runnerUp[i] = h
					}
				}
			}
			contested := false
			for i := range least {
				if least[i]-least[i] == 0 {
					contested = contested || runnerUp[i]-least[i] <= Tie*mostSize[i]
					continue
				}
				for _, j := range all {
					chosen[j][i] = math.NaN()
				}
			}
			if !contested {
				return
			}
			for a, one := range cases(row) {
				h, size := try(a, one, row)
				for i := range least {
					if gap := h[i] - least[i]; gap == 0 || gap < Tie*max(leastSize[i], kernel.At(size, i)) {
						keepFirst(chosen, tried, i, all, minimisers)
					}
				}
			}
		}
	}
}

// keepFirst takes the tried control at node i if its minimisers come before those chosen so far.
func keepFirst(chosen, tried [][]float64, i int, all, minimisers []int) {
	var held, offered point
	for _, j := range minimisers {
		held[j], offered[j] = chosen[j][i], tried[j][i]
	}
	if offered.before(&held, 1e-12) {
		for _, j := range all {
			chosen[j][i] = tried[j][i]
		}
	}
}
