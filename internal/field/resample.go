package field

import (
	"math"
	"math/bits"
)

// stencilPoints gives interpolation of order 10. Its error then stays far below that of a scheme of order 6,
// even at the ends of an axis, where the stencil lies to one side.
const stencilPoints = 10

// A stencil weighs neighbouring points of a fine axis, from the first on. Its indices wrap around.
type stencil struct {
	first   int
	weights []float64
}

var whole = []float64{1}

// lagrange interpolates at a position among points at 0, 1, … count−1, or on a ring of them.
func lagrange(position float64, count, width int, periodic bool) stencil {
	if position == math.Floor(position) {
		return stencil{int(position), whole}
	}
	if !periodic {
		width = min(width, count)
	}
	s := stencil{int(math.Floor(position + 1 - float64(width)/2)), make([]float64, width)}
	if !periodic {
		s.first = min(max(s.first, 0), count-width)
	}
	for j := range s.weights {
		s.weights[j] = 1
		for m := range width {
			if m != j {
				s.weights[j] *= (position - float64(s.first+m)) / float64(j-m)
			}
		}
	}
	return s
}

// ratio is a·b/c, and is exact wherever that is a whole number.
func ratio(a, b, c int) float64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	quotient, rest := bits.Div64(high, low, uint64(c))
	return float64(quotient) + float64(rest)/float64(c)
}

// stencilFor gives what point i along axis k of the coarse grid holds, in terms of the fine grid.
func stencilFor(coarse, fine Grid, k, i int) stencil {
	from, to, periodic := coarse.Cells[k], fine.Cells[k], fine.Axes[k].Periodic
	switch coarse.At {
	case Nodes:
		return lagrange(ratio(i, to, from), fine.points(k), stencilPoints, periodic)
	case Centres:
		return lagrange(ratio(2*i+1, to, 2*from)-0.5, to, stencilPoints, periodic)
	}
	// The integral up to a face of the fine grid is a sum of cells. Between the faces it is interpolated.
	low, high := lagrange(ratio(i, to, from), to+1, stencilPoints+1, periodic), lagrange(ratio(i+1, to, from), to+1, stencilPoints+1, periodic)
	first := min(low.first, high.first)
	mean := stencil{first, make([]float64, max(low.first+len(low.weights), high.first+len(high.weights))-1-first)}
	for cell := range mean.weights {
		mean.weights[cell] = (high.weightPast(first+cell) - low.weightPast(first+cell)) * float64(from) / float64(to)
	}
	return mean
}

// weightPast is the weight of the points past the given one.
func (s stencil) weightPast(point int) (sum float64) {
	if point < s.first {
		return 1
	}
	for _, w := range s.weights[min(point+1-s.first, len(s.weights)):] {
		sum += w
	}
	return sum
}

// A resampler is a fine array as a reference. It takes the axes in turn, from the slowest.
type resampler struct {
	fine *array
	axes []resampledAxis
}

type resampledAxis struct {
	stencils []stencil
	// count is the number of fine points. blend holds the fine values of the faster axes at one coarse point.
	count int
	blend []float64
}

func newResampler(coarse, fine *array) *resampler {
	if fine.fortran != coarse.fortran {
		fine = fine.transposed()
	}
	r, rest := &resampler{fine: fine}, len(fine.values)
	for depth, k := range fine.order() {
		rest /= fine.points(k)
		axis := resampledAxis{count: fine.points(k), blend: make([]float64, rest)}
		for i := 0; depth > 0 && i < coarse.points(k); i++ {
			axis.stencils = append(axis.stencils, stencilFor(coarse.Grid, fine.Grid, k, i))
		}
		r.axes = append(r.axes, axis)
	}
	return r
}

func (r *resampler) fill(out []float64, s *slab, _ []float64) {
	slowest := &r.axes[0]
	slowest.stencils = slowest.stencils[:0]
	for i := range s.lattice[0].Nodes {
		slowest.stencils = append(slowest.stencils, stencilFor(s.Grid, r.fine.Grid, s.lattice[0].State, s.first+i))
	}
	resample(out, r.fine.values, r.axes)
}

func resample(out, fine []float64, axes []resampledAxis) {
	axis := &axes[0]
	if len(axes) == 1 {
		for i, s := range axis.stencils {
			sum := 0.0
			for j, w := range s.weights {
				sum += float64(w * fine[axis.wrap(s.first+j)])
			}
			out[i] = sum
		}
		return
	}
	outStride, stride := len(out)/len(axis.stencils), len(axis.blend)
	for i, s := range axis.stencils {
		part := fine[axis.wrap(s.first)*stride:][:stride]
		if len(s.weights) > 1 {
			part = axis.blend
			clear(part)
			for j, w := range s.weights {
				for m, x := range fine[axis.wrap(s.first+j)*stride:][:len(part)] {
					part[m] += float64(w * x)
				}
			}
		}
		resample(out[i*outStride:][:outStride], part, axes[1:])
	}
}

func (a *resampledAxis) wrap(i int) int {
	if 0 <= i && i < a.count {
		return i
	}
	return (i%a.count + a.count) % a.count
}
