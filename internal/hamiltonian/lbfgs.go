package hamiltonian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/optimize"
)

// A climber runs L-BFGS at each node, once in every box between the kinks. It is a local method.
type climber struct {
	value, withGradient, dynamics *objective
	region                        *region
}

func (t *numerical) lbfgs(b *builder, _ bool) func() finder {
	value, withGradient := t.objectives(b)
	dynamics := t.objective(b, t.dynamics...)
	return func() finder {
		c := &climber{value: value(), withGradient: withGradient(), dynamics: dynamics()}
		return c.find
	}
}

func (c *climber) find(found []candidate, lanes []lane, row *Row, within *region) []candidate {
	c.region = within
	for i := range lanes {
		for _, o := range []*objective{c.value, c.withGradient, c.dynamics} {
			o.load(row, lanes[i:i+1])
		}
		try := func(a point) {
			a = within.pull(a)
			h := c.value.at(&a)[0][0]
			found = append(found, candidate{lanes[i].node, a, h + 0*h})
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
func (c *climber) kinks(j int) []float64 {
	const samples = 16
	lo, hi, a := c.region.lo[j], c.region.hi[j], c.region.origin()
	cuts := []float64{lo, hi, a[j]}
	for axis := range c.dynamics.at(&a) {
		velocity := func(at float64) float64 {
			a[j] = at
			return c.dynamics.at(&a)[axis][0]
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
func (c *climber) descend(lo, hi *point) point {
	control := func(u []float64) (a point) {
		for j := range u {
			a[j] = min(hi[j], lo[j]+(hi[j]-lo[j])*(1+math.Sin(u[j]))/2)
		}
		return c.region.pull(a)
	}
	problem := optimize.Problem{Func: func(u []float64) float64 {
		a := control(u)
		return c.value.at(&a)[0][0]
	}}
	problem.Grad = func(gradient, u []float64) {
		if !math.IsInf(c.region.radiusSquared, 1) {
			fd.Gradient(gradient, problem.Func, u, &fd.Settings{Formula: fd.Central})
			return
		}
		a := control(u)
		for j, slope := range c.withGradient.at(&a)[1:] {
			gradient[j] = slope[0] * (hi[j] - lo[j]) * math.Cos(u[j]) / 2
		}
	}
	start := make([]float64, c.region.n)
	// A line search that fails has run into round-off or a kink, and the best point so far still stands.
	result, _ := optimize.Minimize(problem, start, &optimize.Settings{GradientThreshold: 1e-10, MajorIterations: 200, FuncEvaluations: 2000}, &optimize.LBFGS{})
	if result == nil {
		return control(start)
	}
	return control(result.X)
}
