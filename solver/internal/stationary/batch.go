package stationary

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// Infinite stands in for an infinite value, as a multiple of the finite ones, where a control is chosen beside it.
// A control is then taken not to lead there if it does so at less than the inverse of this share of its rates.
const Infinite = 1e8

// A batch finds the best controls at any nodes, up to a row's length of them, and the linear equation that they give there.
type batch struct {
	*chain
	// flatEnds treats the ends that continue V as a line as flat, which makes the scheme monotone.
	flatEnds bool
	// typical is the size of V at most nodes.
	typical float64

	// These have a number for each node of the batch. rates has a row for each link.
	rates          [][]float64
	cost, discount []float64
	// With its neighbours as they are, a node's equation is gain = outflow·V. Its sign of infinity is in pull, or 0.
	gain, outflow, pull []float64
	// unstable marks the nodes with a negative rate, at which the motion leaves through a straight end.
	unstable [formula.MaxRow]bool

	policy       func(*hamiltonian.Row) [][]float64
	row          hamiltonian.Row
	beside       [][]float64
	tables, rows [][]float64
	special      []specialLink
}

// A specialLink leads past an end, or to an infinite value.
type specialLink struct {
	place, link int
	// infinity is the sign of that value, or 0.
	infinity float64
	straight bool
}

func newBatch(c *chain, stop <-chan struct{}) *batch {
	policy, rows := c.e.Policy(c.g.Dx()), hamiltonian.NewRows(6)
	b := &batch{chain: c, policy: policy.New(), rates: hamiltonian.NewRows(c.width), beside: hamiltonian.NewRows(c.width), rows: hamiltonian.NewRows(len(policy.Coefficients)),
		cost: rows[0], discount: rows[1], gain: rows[2], outflow: rows[3], pull: rows[4]}
	b.row.Centre, b.row.Stop = rows[5], stop
	copy(b.row.Bend[:], hamiltonian.NewRows(c.width/2))
	for i, coefficient := range policy.Coefficients {
		switch first := slices.IndexFunc(policy.Coefficients, func(e *formula.Expr) bool { return e.Key == coefficient.Key }); {
		case first < i:
			b.tables = append(b.tables, b.tables[first])
		case coefficient.Uses&formula.States == 0:
			b.tables = append(b.tables, []float64{coefficient.At(nil, nil, 0)})
		default:
			b.tables = append(b.tables, c.tabulate(coefficient))
		}
	}
	return b
}

// scale is what a change of a value is measured against.
func (b *batch) scale(value float64) float64 { return math.Abs(value) + b.typical }

// evaluate sets the batch's numbers. It fails where a formula is not finite.
func (b *batch) evaluate(nodes []node) error {
	n := len(nodes)
	b.gatherValues(nodes)
	b.gatherCoefficients(nodes)
	outputs := b.policy(&b.row)
	for l := range b.rates {
		kernel.Fill(b.rates[l][:n], outputs[l])
	}
	kernel.Fill(b.cost[:n], outputs[b.width])
	kernel.Fill(b.discount[:n], outputs[b.width+1])

	clear(b.pull[:n])
	clear(b.unstable[:n])
	for _, s := range b.special {
		rate := &b.rates[s.link][s.place]
		if s.straight {
			inwards := &b.rates[s.link^1][s.place]
			*inwards -= *rate
			b.unstable[s.place] = b.unstable[s.place] || *inwards < 0
		}
		b.pull[s.place] += s.infinity * *rate
		*rate = 0
	}
	gain, outflow := b.gain[:n], b.outflow[:n]
	copy(gain, b.cost)
	copy(outflow, b.discount)
	for l, rates := range b.rates {
		kernel.AddProduct(gain, gain, kernel.Zero, rates[:n], b.beside[l][:n])
		kernel.Add(outflow, outflow, rates[:n])
	}
	for _, s := range b.special {
		if 0.1*Infinite*math.Abs(b.pull[s.place]) < outflow[s.place] {
			b.pull[s.place] = 0
		}
	}
	if bad := max(kernel.FirstNonFinite(gain), kernel.FirstNonFinite(outflow)); bad >= 0 {
		return b.e.Cause("V", b.g.Point(int(nodes[bad])), 0)
	}
	return nil
}

func (b *batch) gatherValues(nodes []node) {
	n, row := len(nodes), &b.row
	row.Centre, b.special = row.Centre[:n], b.special[:0]
	v, links, width, centre := b.v, b.links, b.width, row.Centre
	for j, i := range nodes {
		centre[j] = v[i]
	}
	for k := range width / 2 {
		left, right := b.beside[2*k][:n], b.beside[2*k+1][:n]
		for j, i := range nodes {
			pair := links[int(i)*width+2*k:][:2]
			if from, to := pair[0], pair[1]; from|to != straight && from != i && to != i {
				if left[j], right[j] = v[from], v[to]; left[j]*0 == right[j]*0 {
					continue
				}
			}
			left[j], right[j] = b.neighbour(j, i, 2*k), b.neighbour(j, i, 2*k+1)
		}
	}
	for k, s := range b.e.States {
		row.Left[k], row.Right[k], row.Bend[k] = b.beside[2*k][:n], b.beside[2*k+1][:n], row.Bend[k][:n]
		for j := 0; j < n && !s.Diffusion.Zero(); j++ {
			row.Bend[k][j] = (row.Left[k][j] - row.Centre[j]) + (row.Right[k][j] - row.Centre[j])
		}
	}
}

// neighbour returns the value that the controls are to see at the end of a link, and notes the link if it is special.
func (b *batch) neighbour(place int, i node, link int) float64 {
	s, links, value := specialLink{place: place, link: link}, b.linksOf(i), b.v[i]
	if to := links[link]; to == straight {
		if inner := b.v[links[link^1]]; !b.flatEnds && equation.Finite(inner) {
			s.straight, value = true, value+(value-inner)
		}
	} else if to != i {
		if equation.Finite(b.v[to]) {
			return b.v[to]
		}
		s.infinity = math.Copysign(1, b.v[to])
		value += s.infinity * Infinite * b.scale(value)
	}
	b.special = append(b.special, s)
	return value
}

func (b *batch) gatherCoefficients(nodes []node) {
	b.row.Coefficients = b.row.Coefficients[:0]
	for c, table := range b.tables {
		row := table
		if len(table) > 1 {
			row = b.rows[c][:len(nodes)]
			for j, i := range nodes {
				row[j] = table[i]
			}
		}
		b.row.Coefficients = append(b.row.Coefficients, row)
	}
}

// stepped is where a short step in time takes a node with a negative rate. The node's equation may have no root,
// or one from which the steps lead away.
func (b *batch) stepped(place int) float64 {
	centre, speed := b.row.Centre[place], b.discount[place]
	for _, rates := range b.rates {
		speed += math.Abs(rates[place])
	}
	return centre + (b.gain[place]-b.outflow[place]*centre)/speed
}

// target is the value that solves a node's own equation. A node at rest with no discount has none, and pays for a time.
func (b *batch) target(place int, time float64) float64 {
	switch {
	case b.pull[place] != 0:
		return math.Copysign(math.Inf(1), b.pull[place])
	case b.outflow[place] == 0:
		return b.row.Centre[place] + time*b.cost[place]
	}
	return b.gain[place] / b.outflow[place]
}
