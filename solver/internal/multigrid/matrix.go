// Package multigrid solves the linear systems of Markov chains, such as an upwind scheme with fixed controls,
// by aggregation multigrid. Its work grows about as the number of unknowns does.
package multigrid

import "slices"

// A Matrix maps x to leakᵢ·xᵢ + Σⱼ rateᵢⱼ·(xᵢ − xⱼ). In this form a leak keeps its digits however small it is.
// The zero value has no rows.
type Matrix struct {
	leaks []float64
	ends  []int
	links []link
}

type link struct {
	to   int
	rate float64
}

// Link adds a rate to the row that is being built.
func (m *Matrix) Link(to int, rate float64) {
	start := 0
	if len(m.ends) > 0 {
		start = m.ends[len(m.ends)-1]
	}
	for i := start; i < len(m.links); i++ {
		if m.links[i].to == to {
			m.links[i].rate += rate
			return
		}
	}
	m.links = append(m.links, link{to, rate})
}

// EndRow finishes a row.
func (m *Matrix) EndRow(leak float64) {
	m.leaks, m.ends = append(m.leaks, leak), append(m.ends, len(m.links))
}

// Clear removes all rows, and keeps their memory.
func (m *Matrix) Clear() { m.leaks, m.ends, m.links = m.leaks[:0], m.ends[:0], m.links[:0] }

func (m *Matrix) row(i int) []link {
	if i == 0 {
		return m.links[:m.ends[0]]
	}
	return m.links[m.ends[i-1]:m.ends[i]]
}

// monotone returns the matrix without its negative rates, on which the smoother and the coarse levels would fail.
func (m *Matrix) monotone() *Matrix {
	if !slices.ContainsFunc(m.links, func(l link) bool { return l.rate < 0 }) {
		return m
	}
	kept := new(Matrix)
	for i, leak := range m.leaks {
		dropped := 0.0
		for _, l := range m.row(i) {
			if l.rate > 0 {
				kept.Link(l.to, l.rate)
			} else {
				dropped -= l.rate
			}
		}
		if leak <= 0 {
			leak = dropped
		}
		kept.EndRow(leak)
	}
	return kept
}

func (m *Matrix) multiply(out, x []float64) {
	for i, leak := range m.leaks {
		sum := leak * x[i]
		for _, l := range m.row(i) {
			sum += l.rate * (x[i] - x[l.to])
		}
		out[i] = sum
	}
}

// inversePivots are those of the incomplete LU factors that change only the diagonal. These are exact for a line of
// nodes. Each is a sum of positive terms, as in the method of Grassmann, Taksar and Heyman.
func (m *Matrix) inversePivots() []float64 {
	inverses, excess := make([]float64, len(m.leaks)), make([]float64, len(m.leaks))
	for i, leak := range m.leaks {
		ahead := 0.0
		for _, l := range m.row(i) {
			if l.to > i {
				ahead += l.rate
				continue
			}
			elsewhere := excess[l.to]
			for _, back := range m.row(l.to) {
				if back.to > l.to && back.to != i {
					elsewhere += back.rate
				}
			}
			leak += l.rate * elsewhere * inverses[l.to]
		}
		excess[i], inverses[i] = leak, 1/(leak+ahead)
	}
	return inverses
}

// smooth solves with the incomplete factors. x may be b.
func (m *Matrix) smooth(x, b, inversePivots []float64) {
	for i, sum := range b {
		for _, l := range m.row(i) {
			if l.to < i {
				sum += l.rate * x[l.to]
			}
		}
		x[i] = sum * inversePivots[i]
	}
	for i := len(x) - 1; i >= 0; i-- {
		sum := 0.0
		for _, l := range m.row(i) {
			if l.to > i {
				sum += l.rate * x[l.to]
			}
		}
		x[i] += sum * inversePivots[i]
	}
}
