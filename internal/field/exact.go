package field

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// pointValues is a formula of the states as a reference at nodes or centres.
type pointValues struct{ *formula.Expr }

func (f pointValues) fill(out []float64, s *slab, _ []float64) {
	formula.Tabulate(s.lattice, 1, 0, []*formula.Expr{f.Expr}, [][]float64{out})
}

// A rule gives the mean over [−½, ½] from the values at some points.
type rule []struct{ at, weight float64 }

// Both rules have order 8. Gauss's gives the mean, and Lobatto's tests it: its outer points lie just
// within the ends, so that it sees a jump anywhere in a cell, and none that lies between two cells.
var (
	gauss = rule{
		{-0.43056815579702629, 0.17392742256872693}, {-0.16999052179242813, 0.32607257743127307},
		{0.16999052179242813, 0.32607257743127307}, {0.43056815579702629, 0.17392742256872693},
	}
	lobatto = rule{
		{-0.5 + 1e-11, 1.0 / 20}, {-0.32732683535398857, 49.0 / 180}, {0, 16.0 / 45}, {0.32732683535398857, 49.0 / 180}, {0.5 - 1e-11, 1.0 / 20},
	}
)

const (
	// A cell's mean is refined until it is known to this share of the field's error there, or to round-off.
	errorShare, roundOff = 1e-5, 1e-13
	// evaluationBudget bounds the refinement on one mesh to a few seconds.
	evaluationBudget = 5e7
)

// cellMeans is a formula of the states as a reference for averages.
// Where a cell holds a jump, a kink or a layer, no fixed rule has its order, so such cells are bisected.
type cellMeans struct {
	expr        *formula.Expr
	term, check []float64
	evaluations float64
	// rough counts the cells that were left unrefined.
	rough int
}

func (f *cellMeans) fill(out []float64, s *slab, counts []float64) {
	if len(f.term) < len(out) {
		f.term, f.check = make([]float64, len(out)), make([]float64, len(out))
	}
	check := f.check[:len(out)]
	f.apply(gauss, out, s)
	f.apply(lobatto, check, s)
	size := 0.0
	for _, mean := range out {
		if math.Abs(mean) > size && !math.IsInf(mean, 0) {
			size = math.Abs(mean)
		}
	}
	for i, got := range s.own() {
		tolerance := func() float64 { return errorShare*math.Abs(got-out[i]) + roundOff*size }
		if counts != nil && counts[i] == 0 {
			continue
		}
		for known := math.Abs(out[i] - check[i]); known > tolerance(); {
			known = tolerance() / 2
			mean := f.refined(s.Grid, s.pointAt(s.start+i), 0, known)
			if f.evaluations > evaluationBudget || mean-mean != 0 {
				f.rough++
				break
			}
			out[i] = mean
		}
	}
}

// apply sets out to the product of a rule over all axes.
func (f *cellMeans) apply(r rule, out []float64, s *slab) {
	clear(out)
	moved, term := slices.Clone(s.lattice), f.term[:len(out)]
	var along func(depth int, weight float64)
	along = func(depth int, weight float64) {
		if depth == len(moved) {
			formula.Tabulate(moved, 1, 0, []*formula.Expr{f.expr}, [][]float64{term})
			kernel.Mul(term, term, []float64{weight})
			kernel.Add(out, out, term)
			return
		}
		centres := s.lattice[depth]
		moved[depth].Nodes = make([]float64, len(centres.Nodes))
		for _, point := range r {
			kernel.Add(moved[depth].Nodes, centres.Nodes, []float64{point.at * s.dx(centres.State)})
			along(depth+1, weight*point.weight)
		}
	}
	along(0, 1)
}

// refined is the mean over the cell around x, along the axes from k on.
func (f *cellMeans) refined(g Grid, x []float64, k int, tolerance float64) float64 {
	if k == len(x) {
		f.evaluations++
		return f.expr.At(x, nil, 0)
	}
	centre := x[k]
	defer func() { x[k] = centre }()
	var over func(middle, share float64) float64
	over = func(middle, share float64) float64 {
		var means [2]float64
		for i, r := range [...]rule{gauss, lobatto} {
			for _, point := range r {
				x[k] = middle + point.at*share*g.dx(k)
				means[i] += share * point.weight * f.refined(g, x, k+1, tolerance)
			}
		}
		// At a jump the rules differ by as little as a tenth of their error.
		if !(math.Abs(means[0]-means[1]) > tolerance/10) || share < 0x1p-45 || f.evaluations > evaluationBudget {
			return means[0]
		}
		return over(middle-share*g.dx(k)/4, share/2) + over(middle+share*g.dx(k)/4, share/2)
	}
	if f.evaluations > evaluationBudget {
		return 0
	}
	return over(centre, 1)
}
