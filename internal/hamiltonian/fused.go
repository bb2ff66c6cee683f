package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
)

// A steeredAxis has the cost r·a² over a range around 0, with any drift. Its three coefficients start at first.
type steeredAxis struct{ k, first int }

func (b *builder) steeredPasses() (makers []func() pass) {
	for axes := range slices.Chunk(b.steered, 2) {
		makers = append(makers, stateless(steeredPass(len(axes), axes[0], axes[1%len(axes)])))
	}
	return makers
}

func steeredPass(axes int, x, y steeredAxis) pass {
	return []pass{func(out, acc, base []float64, r *Row) {
		c := r.Coefficients[x.first:][:3]
		kernel.Steered1(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], c[0], c[1], c[2])
	}, func(out, acc, base []float64, r *Row) {
		c, d := r.Coefficients[x.first:][:3], r.Coefficients[y.first:][:3]
		kernel.Steered2(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], c[0], c[1], c[2], r.Left[y.k], r.Right[y.k], d[0], d[1], d[2])
	}}[axes-1]
}

// An evenAxis costs the same either way, with constant weights. One kernel serves up to three.
type evenAxis struct {
	k                   int
	toll, limit, weight float64
}

// addEven adds the least of r·w² + l·|w| + w·(upwind difference) over |w| ≤ limit. One of r and l must be 0.
func (b *builder) addEven(axis int, limit, r, l float64) {
	if r == 0 {
		b.linear = append(b.linear, evenAxis{k: axis, toll: l, weight: -limit})
	} else {
		b.quadratic = append(b.quadratic, evenAxis{k: axis, limit: 2 * r * limit, weight: 0.25 / r})
	}
}

func (b *builder) evenPasses() (makers []func() pass) {
	for axes := range slices.Chunk(b.quadratic, 3) {
		makers = append(makers, stateless(quadraticPass(len(axes), axes[0], axes[1%len(axes)], axes[2%len(axes)])))
	}
	for axes := range slices.Chunk(b.linear, 3) {
		makers = append(makers, stateless(linearPass(len(axes), axes[0], axes[1%len(axes)], axes[2%len(axes)])))
	}
	return makers
}

func quadraticPass(axes int, x, y, z evenAxis) pass {
	return []pass{func(out, acc, base []float64, r *Row) {
		kernel.Quadratic1(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], x.limit, x.weight)
	}, func(out, acc, base []float64, r *Row) {
		kernel.Quadratic2(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], x.limit, x.weight,
			r.Left[y.k], r.Right[y.k], y.limit, y.weight)
	}, func(out, acc, base []float64, r *Row) {
		kernel.Quadratic3(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], x.limit, x.weight,
			r.Left[y.k], r.Right[y.k], y.limit, y.weight, r.Left[z.k], r.Right[z.k], z.limit, z.weight)
	}}[axes-1]
}

func linearPass(axes int, x, y, z evenAxis) pass {
	return []pass{func(out, acc, base []float64, r *Row) {
		kernel.Linear1(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], x.toll, x.weight)
	}, func(out, acc, base []float64, r *Row) {
		kernel.Linear2(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], x.toll, x.weight, r.Left[y.k], r.Right[y.k], y.toll, y.weight)
	}, func(out, acc, base []float64, r *Row) {
		kernel.Linear3(out, acc, base, r.Centre, r.Left[x.k], r.Right[x.k], x.toll, x.weight,
			r.Left[y.k], r.Right[y.k], y.toll, y.weight, r.Left[z.k], r.Right[z.k], z.toll, z.weight)
	}}[axes-1]
}
