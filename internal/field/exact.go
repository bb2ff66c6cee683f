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

// halved applies the rule to each half.
func (r rule) halved() rule {
	both := slices.Concat(r, r)
	for i := range both {
		both[i].at, both[i].weight = both[i].at/2+float64(i/len(r))/2-0.25, both[i].weight/2
	}
	return both
}

// ruleMeans is a formula's means over cells, by the product of one rule over all axes.
type ruleMeans struct {
	expr *formula.Expr
	rule rule
}

func (f ruleMeans) fill(out []float64, s *slab, _ []float64) {
	clear(out)
	moved, term := slices.Clone(s.lattice), make([]float64, len(out))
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
		for _, point := range f.rule {
			kernel.Add(moved[depth].Nodes, centres.Nodes, []float64{point.at * s.dx(centres.State)})
			along(depth+1, weight*point.weight)
		}
	}
	along(0, 1)
}

// A goal is the share of the field's error in a cell to which the cell's mean should be known,
// and how often the formula may be evaluated for that on one mesh, point by point.
type goal struct{ share, evaluations float64 }

// The rough goal is enough for an order, and so has the larger budget. The fine one gives the digits that are printed.
var roughGoal, fineGoal = goal{0.1, 1e7}, goal{1e-5, 3e6}

const (
	// meanRoundOff is how well a mean can be known, relative to the largest.
	meanRoundOff = 1e-12
	// maxHalvedPoints bounds the points of a halved rule over a slab, and tabulationCost is what one more Tabulate costs in points.
	maxHalvedPoints, tabulationCost = 3e8, 50_000
)

// cellMeans is a formula of the states as a reference for averages.
// Where a cell holds a jump, a kink or a layer, no fixed rule has its order, so such cells are bisected.
type cellMeans struct {
	expr *formula.Expr
	// doubts has, for each cell of the slab, how far its mean may be off.
	doubts []float64
	// spent counts the evaluations for each goal, and left those that the present one still has.
	spent map[goal]float64
	left  float64
	// The sums, over the mesh, of the doubts that remain and of the field's errors.
	doubtSum, errorSum float64
}

func newCellMeans(expr *formula.Expr) *cellMeans {
	return &cellMeans{expr: expr, spent: map[goal]float64{}}
}

// rough tells whether the doubt in the means shows in the errors.
func (f *cellMeans) rough() bool { return f.doubtSum > roughGoal.share*f.errorSum }

func (f *cellMeans) fill(out []float64, s *slab, counts []float64) {
	got, floor := s.own(), 0.0
	tolerance := func(i int, g goal) float64 { return g.share*math.Abs(got[i]-out[i]) + floor }
	// Where most cells are in doubt the formula is smooth and the mesh coarse, and halving them all is quickest.
	for mean, test := gauss, lobatto; ; mean, test = mean.halved(), test.halved() {
		f.estimate(out, s, counts, mean, test)
		floor = meanRoundOff * largestSize(out)
		doubted := 0
		for i, doubt := range f.doubts {
			if doubt > tolerance(i, fineGoal) {
				doubted++
			}
		}
		nextPoints := math.Pow(float64(2*len(test)), float64(len(s.Axes))) * float64(len(out)+tabulationCost)
		if len(s.Axes) == 1 || doubted <= len(out)/16 || len(mean) > 2*len(gauss) || nextPoints > maxHalvedPoints {
			break
		}
	}
	for _, g := range []goal{roughGoal, fineGoal} {
		f.left = g.evaluations - f.spent[g]
		for i := range out {
			for f.left > 0 && f.doubts[i] > tolerance(i, g) {
				aim := tolerance(i, g) / 2
				mean := f.refined(s.Grid, s.pointAt(s.start+i), 0, aim)
				if f.left <= 0 || mean-mean != 0 {
					break
				}
				out[i], f.doubts[i] = mean, aim
			}
		}
		f.spent[g] = g.evaluations - f.left
	}
	for i, doubt := range f.doubts {
		if gap := math.Abs(got[i] - out[i]); (counts == nil || counts[i] != 0) && gap-gap == 0 {
			if f.errorSum += gap + floor; doubt > tolerance(i, roughGoal) {
				f.doubtSum += doubt
			}
		}
	}
}

// estimate sets out by one rule, and the doubts by how far another differs. There is none in a cell that does not count.
func (f *cellMeans) estimate(out []float64, s *slab, counts []float64, mean, test rule) {
	f.doubts = resized(f.doubts, len(out))
	ruleMeans{f.expr, mean}.fill(out, s, nil)
	ruleMeans{f.expr, test}.fill(f.doubts, s, nil)
	kernel.Sub(f.doubts, f.doubts, out)
	if kernel.Abs(f.doubts, f.doubts); counts != nil {
		kernel.Select(f.doubts, counts, f.doubts, kernel.Zero)
	}
}

// largestSize passes over numbers that are not finite.
func largestSize(row []float64) (size float64) {
	for _, x := range row {
		if x = math.Abs(x); x > size && x <= math.MaxFloat64 {
			size = x
		}
	}
	return size
}

// refined is the mean over the cell around x, along the axes from k on.
func (f *cellMeans) refined(g Grid, x []float64, k int, tolerance float64) float64 {
	if k == len(x) {
		f.left--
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
		if !(math.Abs(means[0]-means[1]) > tolerance/10) || share < 0x1p-45 || f.left <= 0 {
			return means[0]
		}
		return over(middle-share*g.dx(k)/4, share/2) + over(middle+share*g.dx(k)/4, share/2)
	}
	if f.left <= 0 {
		return 0
	}
	return over(centre, 1)
}
