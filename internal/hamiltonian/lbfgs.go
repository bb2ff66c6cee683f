package hamiltonian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/optimize"

	"github.com/convstudy/convstudy/internal/formula"
)

// A localSearch runs L-BFGS at each node, once in every box between the kinks.
type localSearch struct {
	objective *objective
	gradient  gradient
	dynamics  *laneFormulas
	region    *region
}

func (t *numerical) lbfgs(b *builder, h *formula.Expr) func() finder {
	var motion []*formula.Expr
	for _, k := range t.axes {
		if f := t.Dynamics[k]; f.Uses&t.controls&^t.own == 0 {
			motion = append(motion, f)
		}
	}
	newObjective, newGradient, newDynamics := t.objective(b, h), t.gradient(b, h), t.onLanes(b, motion...)
	return func() finder {
		c := &localSearch{objective: newObjective(), gradient: newGradient(), dynamics: newDynamics()}
		return c.find
	}
}

// rows is a as one number for each control.
func (c *localSearch) rows(a point) [][]float64 {
	return slices.Collect(slices.Chunk(a[:c.region.n], 1))
}

func (c *localSearch) value(a point) float64 {
	var h [1]float64
	c.objective.value(h[:], c.rows(a))
	return h[0]
}

func (c *localSearch) find(found []candidate, work *task) []candidate {
	row, lanes, within := work.row, work.lanes, work.within
	c.region = within
	for i := range lanes {
		c.objective.load(work, lanes[i:i+1])
		c.gradient.load(work, lanes[i:i+1])
		c.dynamics.load(work, lanes[i:i+1])
		try := func(a point) {
			a = within.pull(a)
			found = append(found, candidate{node: lanes[i].node, a: a, h: c.value(a)})
		}
		var cuts [][]float64
		corners := 1
		for j := range within.n {
			cuts = append(cuts, c.kinks(j))
			corners *= len(cuts[j])
		}
		for corner := 0; corner < corners && !row.stopped(); corner++ {
			var lo, hi point
			rest, isBox := corner, true
			for j, cut := range cuts {
				at := rest % len(cut)
				lo[j], hi[j], rest = cut[at], cut[min(at+1, len(cut)-1)], rest/len(cut)
				isBox = isBox && at+1 < len(cut)
			}
			if try(lo); isBox {
				try(c.descend(&lo, &hi))
			}
		}
	}
	return found
}

// kinks lists the ends of a control's range, 0, and where it turns the motion along an axis.
func (c *localSearch) kinks(j int) []float64 {
	const samples = 16
	lo, hi, a := c.region.lo[j], c.region.hi[j], c.region.origin()
	cuts := []float64{lo, hi, a[j]}
	for axis := range c.dynamics.at(c.rows(a)) {
		velocity := func(at float64) float64 {
			a[j] = at
			return c.dynamics.at(c.rows(a))[axis][0]
		}
		for i := range samples {
			left, right := lo+(hi-lo)*float64(i)/samples, lo+(hi-lo)*float64(i+1)/samples
			atLeft, atRight := velocity(left), velocity(right)
			if atLeft == 0 && atRight != 0 {
				cuts = append(cuts, left)
			}
			if atLeft*atRight >= 0 {
				continue
			}
			for range 52 {
				if middle := (left + right) / 2; velocity(middle)*atLeft > 0 {
					left = middle
				} else {
					right = middle
				}
			}
			cuts = append(cuts, right)
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// descend minimises over u, where a = middle + half·sin u stays in the box.
func (c *localSearch) descend(lo, hi *point) point {
	control := func(u []float64) (a point) {
		for j := range u {
			a[j] = min(hi[j], lo[j]+(hi[j]-lo[j])*(1+math.Sin(u[j]))/2)
		}
		return c.region.pull(a)
	}
	// The method's tolerances are absolute, so H is taken in units of its change across the box.
	start := make([]float64, c.region.n)
	middle, size := c.value(control(start)), 0.0
	for j := range start {
		for _, start[j] = range []float64{-1, 1, 0} {
			if change := math.Abs(c.value(control(start)) - middle); change <= math.MaxFloat64 {
				size = max(size, change)
			}
		}
	}
	if size == 0 {
		return control(start)
	}
	problem := optimize.Problem{Func: func(u []float64) float64 { return (c.value(control(u)) - middle) / size }}
	problem.Grad = func(gradient, u []float64) {
		if c.region.balls > 0 {
			fd.Gradient(gradient, problem.Func, u, &fd.Settings{Formula: fd.Central})
			return
		}
		for j, slope := range c.gradient.at(c.rows(control(u)))[1:] {
			gradient[j] = slope[0] / size * (hi[j] - lo[j]) * math.Cos(u[j]) / 2
		}
	}
	// A line search that fails has run into round-off or a kink, and the best point so far still stands.
	result, _ := optimize.Minimize(problem, start, &optimize.Settings{GradientThreshold: 1e-10, MajorIterations: 200, FuncEvaluations: 2000}, &optimize.LBFGS{})
	if result == nil {
		return control(start)
	}
	return control(result.X)
}
