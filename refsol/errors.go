// Package refsol measures the errors of a solver against an exact solution or a finer mesh.
//
// No solution is kept over all its levels: a [Stream] steps the reference once, beside the meshes that it serves.
package refsol

import (
	"fmt"
	"math"
	"strings"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/solver"
)

// Error names what is measured, as QUANTITY.NORM, such as "V.L2".
//
// The quantities are V, A, Dplus and Dminus. With z the Euclidean length of the difference at a node,
// and sums over all nodes and levels, the norms are
//
//	L1 = Σ z·ΠΔxₖ·Δt      L2 = (Σ z²·ΠΔxₖ·Δt)^½      Linf = max z
type Error string

const (
	value = iota
	control
	dplus
	dminus
	quantities
)

const (
	l1 = iota
	l2
	linf
	norms
)

var (
	quantityNames = [quantities]string{"V", "A", "Dplus", "Dminus"}
	normNames     = [norms]string{"L1", "L2", "Linf"}
)

// ParseError reads the name of an error in any letter case.
func ParseError(name string) (Error, error) {
	quantity, norm, err := Error(name).parts()
	return Error(quantityNames[quantity] + "." + normNames[norm]), err
}

// OfValue tells whether the error is that of V.
func (e Error) OfValue() bool { return strings.HasPrefix(string(e), "V.") }

// OfControl tells whether the error is that of A.
func (e Error) OfControl() bool { return strings.HasPrefix(string(e), "A.") }

func (e Error) parts() (quantity, norm int, err error) {
	var known []string
	for quantity := range quantityNames {
		for norm := range normNames {
			name := quantityNames[quantity] + "." + normNames[norm]
			if known = append(known, name); strings.EqualFold(name, strings.TrimSpace(string(e))) {
				return quantity, norm, nil
			}
		}
	}
	return 0, 0, fmt.Errorf("unknown error %q; %s", string(e), suggest.For(string(e), known))
}

// sums are Σz, Σz² and max z², for each quantity.
type sums [quantities][norms]float64

func (s *sums) add(other *sums) {
	for q := range s {
		s[q] = [norms]float64{l1: s[q][l1] + other[q][l1], l2: s[q][l2] + other[q][l2], linf: max(s[q][linf], other[q][linf])}
	}
}

func (s *sums) norm(quantity, norm int, g solver.Grid) float64 {
	weight := g.Dt
	for _, dx := range g.Dx {
		weight *= dx
	}
	sum := s[quantity][norm]
	return [norms]float64{l1: sum * weight, l2: math.Sqrt(sum * weight), linf: math.Sqrt(sum)}[norm]
}

// sumGaps gives the wanted sums over the gaps between two vectors of rows. squares is scratch.
func sumGaps(wanted *[norms]bool, got, want [][]float64, squares []float64) (sum [norms]float64) {
	acc := kernel.Zero
	for i := range got {
		kernel.AddSquaredGap(squares, acc, got[i], want[i])
		acc = squares
	}
	sum[l2] = kernel.Sum(squares)
	if wanted[linf] {
		for _, square := range squares {
			if square > sum[linf] {
				sum[linf] = square
			}
		}
	}
	if wanted[l1] {
		kernel.Sqrt(squares, squares)
		sum[l1] = kernel.Sum(squares)
	}
	return sum
}
