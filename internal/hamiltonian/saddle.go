package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// saddle is a game in which the minimisers have ranges. It lets the players answer each other in turn.
//
// The most of H for any a is at least the min-max, and the least of H for any b is at most that. Where the two
// are equal they are the min-max, and the search is spared. That is so at all nodes but those near a switch of the motion.
type saddle struct{ *numerical }

func (p *Problem) game(b block, minimisers formula.Uses) term {
	search := p.numerical(b, minimisers, p.causes(Cause{Part: Players, Controls: b.controls}))
	// A constraint makes what one player may do depend on the other. A control that the search can miss voids the bounds.
	if p.Method != Auto || p.constrains(b) || len(search.report.missed) > 0 {
		return search
	}
	return saddle{search}
}

// turns returns, for one goroutine, a function that sets a to the last turn of the minimisers.
// It gives the min-max where that turn is proved to attain it, and NaN elsewhere.
func (s saddle) turns(b *builder, anyTie bool) func() func(a [][]float64, row *Row) []float64 {
	p, others := *s.Problem, s.controls&^s.own
	p.AnyTie = true
	replies, opening := p.analyse(s.after(s.own)), p.analyse(s.after(others))
	closing := opening
	if !anyTie {
		closing = s.analyse(s.after(others))
	}
	newChoosers := []func() Chooser{b.argminGiven(others, opening), b.argminGiven(s.own, replies), b.argminGiven(others, closing)}
	newLower, newUpper := b.minimumGiven(others, opening), b.minimumGiven(s.own, replies)
	maximisers, start := indices(others), point{}
	for _, j := range maximisers {
		start[j] = s.shortest(j)
	}
	return func() func([][]float64, *Row) []float64 {
		choosers, lower, upper := makeAll(newChoosers), newLower(), newUpper()
		return func(a [][]float64, row *Row) []float64 {
			for _, j := range maximisers {
				kernel.Fill(a[j], start[j:j+1])
			}
			for _, choose := range choosers {
				choose(a, row)
			}
			least, most := lower(a, row), upper(a, row)
			for i, h := range most {
				if !(math.Abs(h-least[i]) <= 1e-12*min(math.Abs(h), math.Abs(least[i]))) {
					most[i] = math.NaN()
				}
			}
			return most
		}
	}
}

func (s saddle) minimum(b *builder) func() pass {
	newTurns := s.turns(b, true)
	return b.withShortcut(s.numerical, s.block, func() func(*Row) []float64 {
		turns, a := newTurns(), NewRows(formula.MaxControls)
		return func(row *Row) []float64 { return turns(cutRows(a, len(row.Centre)), row) }
	})
}

// argmin keeps the rule for ties: the controls that tie in the game are among those that tie against the maximisers' last turn.
func (s saddle) argmin(b *builder) func() Chooser {
	newTurns, newReply := s.turns(b, s.AnyTie), s.reply(b)
	return b.withChoices(s.numerical, s.block, func() func([][]float64, *Row) []float64 {
		turns, reply := newTurns(), newReply()
		return func(a [][]float64, row *Row) []float64 {
			least := turns(a, row)
			reply(a, row)
			return least
		}
	})
}
