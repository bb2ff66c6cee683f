package stationary

import (
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A sweeper solves each node's own equation in turn, in each diagonal direction of the grid. That carries a front along
// all characteristics of one direction in one sweep. The nodes of a diagonal plane are no neighbours of each other,
// and so make a batch. Only nodes beside one that has changed are visited.
type sweeper struct {
	*batch
	// unreached is the value of the nodes that no front has come to, or infinite. No value gets a larger size.
	unreached float64
	// time is that for which a node at rest pays, and negligible the relative change that its neighbours need not see.
	time, negligible float64

	// downhill holds for as long as every node's motion has led to better values only. A node is then not visited
	// again for the sake of a worse one.
	downhill bool

	queued  []bool
	waiting []node
	planes  [][]node
	pending []bracket
	nodes   []node
	before  []float64
}

// A bracket holds the solution of a node's equation.
type bracket struct {
	node      node
	low, high float64
	// step is the length of the last one.
	step float64
}

func newSweeper(b *batch) *sweeper {
	planes := 2
	for _, axis := range b.g.Axes {
		planes += axis.Nodes
	}
	return &sweeper{batch: b, unreached: math.Inf(1), queued: kernel.NewArray[bool](len(b.v)), planes: make([][]node, planes)}
}

func (s *sweeper) enqueue(i node) {
	if !s.fixed[i] && !s.queued[i] {
		s.queued[i], s.waiting = true, append(s.waiting, i)
	}
}

// run sweeps in every direction, again and again while a front moves.
func (s *sweeper) run(ctx context.Context) error {
	for round, moving := 0, true; moving && round < len(s.planes); round++ {
		moving = false
		for turn := 0; turn < 1<<len(s.g.Axes) && len(s.waiting) > 0; turn++ {
			change, err := s.sweep(ctx, turn^turn>>1)
			if err != nil {
				return err
			}
			moving = moving || change > 0.3
		}
	}
	return nil
}

// sweep goes backwards along the axes whose bits are set, and returns the largest relative change.
func (s *sweeper) sweep(ctx context.Context, backwards int) (largest float64, err error) {
	for _, i := range s.waiting {
		if plane := s.plane(i, backwards); !s.fixed[i] {
			s.planes[plane] = append(s.planes[plane], i)
		}
	}
	s.waiting = s.waiting[:0]
	var ahead [2 * formula.MaxStates]node
	for k := range s.g.Axes {
		side := 1 - backwards>>k&1
		ahead[2*k+side] = node((2*side - 1) * s.g.Strides[k])
	}
	for plane := range s.planes {
		for nodes := range slices.Chunk(s.planes[plane], formula.MaxRow) {
			if err := s.relax(ctx, nodes); err != nil {
				return 0, err
			}
			for j, i := range nodes {
				s.queued[i], s.fixed[i] = false, math.IsInf(s.v[i], 0)
				change := math.Abs(s.v[i]-s.before[j]) / s.scale(s.before[j])
				if change <= s.negligible {
					continue
				}
				largest = max(largest, change)
				for l, to := range s.linksOf(i) {
					switch {
					case to == straight || to == i || s.queued[to] || s.fixed[to]:
					case s.downhill && (s.v[i]-s.v[to])*s.unreached > 0:
					case to == i+ahead[l]:
						s.queued[to], s.planes[plane+1] = true, append(s.planes[plane+1], to)
					default:
						s.enqueue(to)
					}
				}
			}
		}
		s.planes[plane] = s.planes[plane][:0]
	}
	return largest, nil
}

func (s *sweeper) plane(i node, backwards int) (plane int) {
	for k := len(s.g.Axes) - 1; k >= 0; k-- {
		count := uint32(s.g.Axes[k].Nodes)
		index := uint32(i) % count
		if i = node(uint32(i) / count); backwards>>k&1 != 0 {
			index = count - 1 - index
		}
		plane += int(index)
	}
	return plane
}

// relax solves the equations of some nodes by Newton's method. In a game that may circle, so it keeps brackets.
func (s *sweeper) relax(ctx context.Context, nodes []node) error {
	s.pending, s.before = s.pending[:0], s.before[:0]
	for _, i := range nodes {
		s.pending, s.before = append(s.pending, bracket{node: i, low: math.Inf(-1), high: math.Inf(1)}), append(s.before, s.v[i])
		if s.v[i] == s.unreached {
			s.v[i] = s.guess(i)
		}
	}
	for tries := 0; len(nodes) > 0 && tries < 12; tries++ {
		if err := cancelledOr(ctx, s.evaluate(nodes)); err != nil {
			return err
		}
		left := s.pending[:0]
		s.nodes = s.nodes[:0]
		for j, b := range s.pending {
			old, value := s.row.Centre[j], s.target(j, s.time)
			if s.unstable[j] {
				continue
			}
			if tries == 0 && s.outflow[j] == 0 && old != s.before[j] {
				value = s.before[j] // the guess was no good
			} else if s.pull[j] == 0 {
				value = b.narrow(old, s.within(value))
			}
			value = s.bounded(b.node, value)
			s.v[b.node] = value
			// Once the steps shrink fast, each leaves about its square. A node at rest is tried once more, with its new value.
			step := math.Abs(value - old)
			done := step < 0.01*b.step && step*s.outflow[j] < 3e-6*math.Abs(s.cost[j]) || s.outflow[j] == 0 && tries > 0
			if b.step = step; !done && step > 1e-14*s.scale(value) {
				left, s.nodes = append(left, b), append(s.nodes, b.node)
			} else if s.downhill && value != s.unreached {
				for l, rates := range s.rates {
					s.downhill = s.downhill && (rates[j] == 0 || (old-s.beside[l][j])*s.unreached >= 0)
				}
			}
		}
		s.pending, nodes = left, s.nodes
	}
	return nil
}

// guess continues V as a line from the side that a front has reached, which saves most of Newton's steps.
func (s *sweeper) guess(i node) float64 {
	for l, to := range s.linksOf(i) {
		if to == straight || s.fixed[to] || s.v[to] == s.unreached {
			continue
		}
		if beyond := s.linksOf(to)[l]; beyond != straight && !s.fixed[beyond] && s.v[beyond] != s.unreached {
			return s.within(2*s.v[to] - s.v[beyond])
		}
	}
	return s.unreached
}

func (s *sweeper) within(value float64) float64 {
	if limit := math.Abs(s.unreached); math.Abs(value) > limit {
		return math.Copysign(limit, value)
	}
	return value
}

// narrow notes on which side of old the solution lies, and returns next, or the middle if that is outside.
func (b *bracket) narrow(old, next float64) float64 {
	if next > old {
		b.low = old
	} else if next < old {
		b.high = old
	}
	if next != old && (next <= b.low || next >= b.high) {
		return (b.low + b.high) / 2
	}
	return next
}

// cancelledOr puts a cancellation first, since a minimiser that is stopped leaves numbers that mean nothing.
func cancelledOr(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
