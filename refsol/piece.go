package refsol

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/solver"
)

// A worker measures pieces of a comparison's level, on one goroutine.
type worker struct {
	*comparison
	meter *norm.Meter
	where *formula.Rows
	// The rows are scratch space.
	interpolated, counts, slopeCounts []float64
	gotV, wantV                       [1][]float64

	// What the worker found on this level.
	unmatched int64
	fault     error
}

func (c *comparison) worker(i int) *worker {
	if c.workers[i] == nil {
		n := min(c.grid.Nodes[len(c.grid.Nodes)-1], formula.MaxRow)
		c.workers[i] = &worker{comparison: c, meter: norm.NewMeter(n), interpolated: kernel.NewRow(n), counts: kernel.NewRow(n), slopeCounts: kernel.NewRow(n)}
		if c.region.where != nil {
			c.workers[i].where = c.region.program.NewRows()
		}
	}
	return c.workers[i]
}

// measure sets the totals of one piece. If it returns false, the only numbers of the samples that are not finite are ones that count.
// The factors are nil, or as stepReading gives them.
func (w *worker) measure(totals []norm.Total, level, piece int, got, want *solver.Sample, factors []float64, fraction float64) (finite bool) {
	w.gotV[0], w.wantV[0] = got.V, w.referenceValue(want, fraction)
	runs, counts, err := w.runsOrCounts(level, piece, got.Offset)
	if err != nil {
		w.fault = err
		return false
	}
	for q := range quantities {
		norms := w.errors.norms[q]
		if norms == nil {
			continue
		}
		pair, firstFactor := norm.Pair{Got: w.gotV[:], Want: w.wantV[:], Counts: counts}, 1
		switch {
		case q == value:
			firstFactor = 0
		case q == dplus:
			pair.Got, pair.Want = got.Dplus, want.Dplus
		case q == dminus:
			pair.Got, pair.Want = got.Dminus, want.Dminus
		case len(got.A) > 0:
			pair.Got, pair.Want, pair.Periods, firstFactor = got.A, want.A, w.periods, 1+len(got.Dplus)
		default: // with no control, A has no error
			pair.Want, firstFactor = pair.Got, len(factors)
		}
		if firstFactor < len(factors) {
			pair.Factors = factors[firstFactor:]
		}
		if w.region.stationary && (q == dplus || q == dminus) {
			pair.Counts = w.withFiniteSlopes(&pair)
		}
		if runs != nil {
			finite = w.meter.MeasureRuns(totals, norms, &pair, runs)
		} else {
			finite = w.meter.Measure(totals, norms, &pair)
		}
		if !finite {
			if runs != nil {
				counts, _ = w.counted(level, got.Offset) // which gave the runs
			}
			clearUncounted(got, counts)
			clearUncounted(want, counts)
			return false
		}
		totals = totals[len(norms):]
	}
	return true
}

// runsOrCounts gives the nodes of a piece that count, in one form or the other.
func (w *worker) runsOrCounts(level, piece, offset int) (runs []norm.Run, counts []float64, err error) {
	if w.runs != nil && w.runs[piece] == nil {
		if counts, err = w.counted(level, offset); err != nil {
			return nil, nil, err
		}
		w.runs[piece] = new(norm.RunsOf(counts))
	}
	if w.runs != nil && *w.runs[piece] != nil {
		return *w.runs[piece], nil, nil
	}
	counts, err = w.counted(level, offset)
	return nil, counts, err
}

// counted is 1 at the nodes of the piece that count and 0 at the rest, or nil if all do.
func (w *worker) counted(level, offset int) ([]float64, error) {
	counts := w.counts[:len(w.gotV[0])]
	switch {
	case w.where != nil:
		if err := w.region.fill(counts, w.where, level, offset); err != nil {
			return nil, err
		}
	case w.region.stationary:
		kernel.Fill(counts, []float64{1})
	default:
		return nil, nil
	}
	for i := 0; w.region.stationary && i < len(counts); i++ {
		switch {
		case math.IsInf(w.gotV[0][i], 0):
			counts[i] = 0
		case math.IsInf(w.wantV[0][i], 0):
			w.unmatched, counts[i] = w.unmatched+int64(counts[i]), 0
		}
	}
	return counts, nil
}

// withFiniteSlopes also leaves out the nodes whose differences reach a neighbour with an infinite value.
func (w *worker) withFiniteSlopes(p *norm.Pair) []float64 {
	w.slopeCounts = append(w.slopeCounts[:0], p.Counts...)
	counts := w.slopeCounts
	for k := range p.Got {
		for i := range counts {
			if math.IsInf(p.Got[k][i], 0) || math.IsInf(p.Want[k][i], 0) {
				counts[i] = 0
			}
		}
	}
	return counts
}

// clearUncounted keeps solver.Read from naming, as the cause of a failure, a node that does not count.
func clearUncounted(s *solver.Sample, counts []float64) {
	if counts == nil {
		return
	}
	cleared := func(row []float64) []float64 {
		copied := make([]float64, len(row)) // the row may be the solver's own
		kernel.Select(copied, counts, row, kernel.Zero)
		return copied
	}
	s.V = cleared(s.V)
	for _, rows := range [][][]float64{s.A, s.Dplus, s.Dminus} {
		for i, row := range rows {
			rows[i] = cleared(row)
		}
	}
}

// referenceValue interpolates V multilinearly in space, and by the fraction towards the later level.
func (w *worker) referenceValue(nearest *solver.Sample, fraction float64) []float64 {
	if w.nestedInSpace && fraction == 0 {
		return nearest.V
	}
	v := w.interpolated[:len(nearest.V)]
	if copy(v, nearest.V); !w.nestedInSpace {
		var x [formula.MaxStates]float64
		last, rest := len(w.grid.Nodes)-1, nearest.Offset
		column := rest % w.grid.Nodes[last]
		for k := last; k >= 0; k-- {
			x[k], rest = w.grid.Coordinate(k, rest%w.grid.Nodes[k]), rest/w.grid.Nodes[k]
		}
		for i := range v {
			x[last] = w.grid.Coordinate(last, column+i)
			v[i] = w.reference.ValueAt(x[:last+1])
		}
	}
	if fraction > 0 {
		for i, later := range w.later[nearest.Offset:][:len(v)] {
			v[i] += fraction * (later - v[i])
		}
	}
	return v
}
