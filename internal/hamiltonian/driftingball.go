package hamiltonian

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// driftingBall is a whole ball of two or three controls with the cost q + r·|a|², each with one kink at most,
// as for a craft in a current. Its minimum has kernels of its own.
type driftingBall struct {
	*candidates
	// stops has the kink of each control, and slopes has the slopes of H below and above it.
	stops, slopes vector
}

// withBallKernels returns nil if they do not serve.
func (m *quadraticBlock) withBallKernels(general *candidates) term {
	n := len(m.list)
	round := m.cost.curvature.isotropic() && m.bounds(m.cost.curvature[0][0]).Lo >= 0 && m.block.cost.Uses&formula.Inputs == 0
	if n < 2 || n > 3 || len(general.options) == 1 || !round || !m.uncut() || m.balls[0].radiusSquared.Uses != 0 {
		return nil
	}
	t, kinks := &driftingBall{candidates: general, stops: zeros(n)}, 0
	for i, smooth := range m.smooth.gain {
		below, above := smooth, smooth
		for _, k := range m.kinks {
			if k.gain.only() != i {
				continue
			}
			if !below.Is(0) || !above.Is(0) {
				return nil
			}
			gain := awayFromZero(k.gain[i])
			below, above = formula.Mul(gain, k.slope(negative(gain))), formula.Mul(gain, k.slope(gain))
			t.stops[i], kinks = formula.Div(negative(k.offset), gain), kinks+1
		}
		t.slopes = append(t.slopes, below, above)
	}
	if kinks < len(m.kinks) {
		return nil
	}
	return t
}

func (t *driftingBall) minimum(b *builder) func() pass {
	r := t.cost.curvature[0][0]
	b.add(t.smooth.offset)
	b.guard(r)
	b.guard(t.stops...)
	b.guard(t.cost.gain...)
	for _, f := range t.motion {
		b.guard(f.gain...)
	}
	first, radiusSquared := len(b.coefficients), t.balls[0].radiusSquared.Value
	b.coefficients = append(append(b.coefficients, r, negative(reach(r))), t.stops...)
	newSlopes := b.onRows(0, t.slopes...)
	return addPass(b.dt, func() func(*Row) []float64 {
		slopes, scratch := newSlopes(), NewRows(1)[0]
		return func(row *Row) []float64 {
			least, c, s := scratch[:len(row.Centre)], row.Coefficients[first:], slopes(row, nil)
			if len(t.stops) == 2 {
				kernel.Ball2(least, radiusSquared, c[0], c[1], c[2], s[0], s[1], c[3], s[2], s[3])
			} else {
				kernel.Ball3(least, radiusSquared, c[0], c[1], c[2], s[0], s[1], c[3], s[2], s[3], c[4], s[4], s[5])
			}
			return least
		}
	})
}
