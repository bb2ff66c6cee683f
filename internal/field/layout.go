package field

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/internal/warning"
)

// A layout is one way to read an array. A wrong one can fit its shape and still give a plausible order:
// means that are taken for values at centres show order 2, and nodes that are taken for centres order 1.
type layout struct {
	at       Placement
	reversed bool
}

func (l layout) of(a *array) *array {
	other := *a
	other.At, other.fortran = l.at, a.fortran != l.reversed
	return &other
}

// otherLayouts are those that fit the array's shape as well as the stated one.
func (m *measurement) otherLayouts(a *array) (others []layout) {
	for _, at := range Placements {
		if at != a.At && slices.Equal(Grid{a.Axes, a.Cells, at}.shape(), a.shape()) {
			others = append(others, layout{at: at})
		}
	}
	backward := a.shape()
	if slices.Reverse(backward); m.Exact != nil && len(backward) > 1 && slices.Equal(backward, a.shape()) {
		others = append(others, layout{a.At, true})
	}
	return others
}

// A layoutTrial is the error under another layout, as a share of that under the stated one, on the mesh of size h.
type layoutTrial struct{ h, share float64 }

// maxTrialEvaluations keeps the trials to the small meshes, where they cost little.
const maxTrialEvaluations = 1 << 25

// tryLayouts warns if another layout gives a far smaller error, and one of higher order.
// A smaller error alone may be chance, since the change of layout can cancel most of a scheme's leading term.
func (m *measurement) tryLayouts(ctx context.Context, got *solution) {
	others := m.otherLayouts(got.array)
	if others == nil || got.Size()*math.Pow(float64(len(gauss)), float64(len(got.Axes))) > maxTrialEvaluations {
		return
	}
	stated, h := m.largestErrorAs(ctx, layout{at: m.At}, got.array), got.mesh.H
	if !(stated > max(1e-10*largestSize(got.values), 10*got.roundOff)) {
		return
	}
	m.dropWarning(warning.Layout)
	best := 0.25 // on small meshes, one order more gains little more than that
	for _, l := range others {
		share := m.largestErrorAs(ctx, l, got.array) / stated
		if before, tried := m.trials[l]; tried && share < best && share < max(1e-3, before.share*math.Sqrt(h/before.h)) {
			best = share
			how, cure := fmt.Sprintf("with at = %q", l.at), "if that is what the program stores, write so under [[field]]"
			if l.reversed {
				how, cure = "with its axes in the opposite order", `list the [[state]] in the array's order, or give numpy.meshgrid indexing="ij"`
			}
			m.warn(warning.Layout, "the largest error of %s on the mesh h = %.6g is %.2g, and would be %.2g %s; %s", m.Name, h, stated, share*stated, how, cure)
		}
		m.trials[l] = layoutTrial{h, share}
	}
}

// largestErrorAs is NaN if it cannot be measured.
func (m *measurement) largestErrorAs(ctx context.Context, l layout, got *array) float64 {
	got = l.of(got)
	var against reference = pointValues{m.Exact}
	if m.Exact == nil {
		against = newResampler(got, l.of(m.held.array))
	} else if l.at == Averages {
		against = ruleMeans{m.Exact, gauss}
	}
	d, err := (&comparison{norms: []*norm.Norm{norm.Linf}, where: m.Where}).measure(ctx, got, against)
	if err != nil {
		return math.NaN()
	}
	return d.values[0]
}
