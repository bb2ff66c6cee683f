package advice

import (
	"fmt"

	"github.com/convstudy/convstudy/solver/internal/equation"
)

// growthEvery is how many levels lie between two looks at the range of V.
const growthEvery = 8

// Growth holds V to the bound that the problem's data set. It returns how V has left it, if that is past all doubt.
func (w *Watch) Growth(v []float64, level int) (unstable string) {
	if w.envelope == nil || w.overshoot == 0 && level > 0 {
		return ""
	}
	if w.noteWhatIsFed(v); level%growthEvery != 0 {
		return ""
	}
	extent := equation.Widen(equation.Empty, v)
	w.noteRange(extent)
	w.noteZigzag(v, extent, level)
	excess, doubtful, fatal := 0.0, w.overshoot, 1.0
	if w.extrapolates() {
		fatal = 1e3 // not every node of an edge is looked at on every level
	}
	if w.overshoot > 0 {
		excess = w.envelope.excess(extent, w.Seen.Fed, level, doubtful)
	}
	// What an edge feeds in is right if V is straight there, and then there is no outflow to report.
	byEdge := excess <= doubtful && w.Seen.Fed != [2]float64{} && outflowAt(w.Seen.Outflow[:]) != nil
	if byEdge {
		doubtful, fatal = 1, 1e6
		excess = w.envelope.excess(extent, [2]float64{}, level, doubtful)
	}
	if excess <= doubtful {
		return ""
	}
	how := fmt.Sprintf("V has outgrown its bound: at t = %.6g it spans [%.4g, %.4g], and the problem's data keep it within [%.4g, %.4g]",
		w.g.Time(level), extent.Lo, extent.Hi, w.envelope.Lo, w.envelope.Hi)
	if excess > fatal && w.overshoot > 0 {
		return how
	}
	if w.Seen.Overgrown == "" || w.Seen.ByEdge && !byEdge {
		w.Seen.Overgrown, w.Seen.ByEdge = how, byEdge
	}
	return ""
}

// noteWhatIsFed takes V on the ends that feed it as further data.
func (w *Watch) noteWhatIsFed(v []float64) {
	for k, axis := range w.g.Axes {
		for side, feeds := range w.Seen.Feeds[k] {
			extent := w.envelope.first
			for i := 0; feeds && i < len(v)/axis.Nodes; i++ {
				extent = equation.Widen(extent, v[w.g.OnFace(k, side*(axis.Nodes-1), i):][:1])
			}
			w.Seen.Fed = [2]float64{max(w.Seen.Fed[0], w.envelope.first.Lo-extent.Lo), max(w.Seen.Fed[1], extent.Hi-w.envelope.first.Hi)}
		}
	}
}

func (w *Watch) instability(v []float64, level int) []Finding {
	cause := fmt.Sprintf("at h = %.6g, %s, so ", w.g.H(), w.Seen.Overgrown)
	switch {
	case w.Seen.Overgrown == "":
		return w.checkZigzag(v, level)
	case w.Seen.ByEdge:
		return []Finding{{"unstable", cause + "the extrapolated edge feeds it, or the scheme is unstable", "widen the range, or choose another boundary"}}
	}
	return []Finding{{"unstable", cause + "the scheme may be unstable", "take a shorter time step"}}
}
