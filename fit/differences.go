package fit

import (
	"fmt"
	"math"
	"slices"
)

// OrderOfDifferences is Order for the distance of each mesh's solution from that of the next finer mesh.
// nextH is the size of the mesh that the finest of h was compared with.
//
// Such a distance falls like hᵖ − h_nextᵖ, which is a power of h only if all meshes are refined by one ratio.
// Asymptotic allows for that; the other figures are those of Order.
func OrderOfDifferences(h, differences []float64, nextH float64) (Result, error) {
	r, err := Order(h, differences)
	if err != nil {
		return Result{}, err
	}
	if !finerThanAll(nextH, h) {
		return Result{}, fmt.Errorf("the last mesh's size is %g; it must be positive, and finer than every other", nextH)
	}
	sizes := []float64{logarithm(nextH)}
	for _, size := range h {
		sizes = append(sizes, logarithm(size))
	}
	slices.Sort(sizes)
	r.findLaw(r.curve.freedOf(func(x float64) float64 {
		i, _ := slices.BinarySearch(sizes, x)
		return sizes[i-1]
	}), 0, halve(nextH))
	return r, nil
}

func finerThanAll(size float64, h []float64) bool {
	return size > 0 && finite(size) && (len(h) == 0 || slices.Min(h)/size >= 1+sameSize)
}

// freedOf turns distances from finer meshes into errors. The point at x was measured against a mesh at other(x).
// Each step gets the order p at which C·(hᵖ − otherᵖ) passes through both its ends, or 0 if no p > 0 does.
func (c curve) freedOf(other func(x float64) float64) curve {
	const smallest, largest = 1e-3, 1e3
	freed := slices.Clone(c)
	for i := 1; i < len(c); i++ {
		coarse, fine := c[i-1], c[i]
		coarseGap, fineGap := coarse.x-other(coarse.x), fine.x-other(fine.x)
		excess := func(p float64) float64 {
			return p*c.width(i-1) + math.Log(math.Expm1(-p*coarseGap)/math.Expm1(-p*fineGap)) - (coarse.y - fine.y)
		}
		if freed[i].y = freed[i-1].y; excess(smallest) < 0 {
			freed[i].y -= c.width(i-1) * bisect(excess, smallest, largest)
		}
	}
	return freed
}
