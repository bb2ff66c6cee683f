package field

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/norm"
)

// A reference is what an array is measured against: a formula, its means over cells, or a finer array.
type reference interface {
	// fill sets out to what the array should hold on a slab. It may be wrong where counts, if that is not nil, is 0.
	fill(out []float64, s *slab, counts []float64)
}

// ErrWhere is in the error for a condition that is NaN at some point, or that holds at none.
var ErrWhere = errors.New("the condition of where to measure")

// A comparison measures one array.
type comparison struct {
	norms []*norm.Norm
	// where is 1 at the points that count and 0 at the rest, or nil if all do.
	where *formula.Expr
	// drawing is nil unless the error is to be drawn.
	drawing *errorMap
}

// A difference is what a comparison found.
type difference struct {
	// values has a number for each norm. They are NaN if the reference is not finite at badReference, which is otherwise nil.
	values       []float64
	badReference []float64
}

func (c *comparison) measure(ctx context.Context, a *array, against reference) (d difference, err error) {
	meter, totals, row := norm.NewMeter(formula.MaxRow), make([]norm.Total, len(c.norms)), make([]norm.Total, len(c.norms))
	pair := norm.Pair{Got: make([][]float64, 1), Want: make([][]float64, 1)}
	var want, counts []float64
	for s := range a.slabs {
		counts, err = c.counted(counts, s)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return d, err
		}
		got := s.own()
		want = resized(want, len(got))
		against.fill(want, s, counts)
		for from := 0; from < len(got); from += formula.MaxRow {
			to := min(from+formula.MaxRow, len(got))
			if pair.Got[0], pair.Want[0] = got[from:to], want[from:to]; counts != nil {
				pair.Counts = counts[from:to]
			}
			if !meter.Measure(row, c.norms, &pair) && d.badReference == nil {
				if bad := firstNonFinite(pair.Want[0], pair.Counts); bad >= 0 {
					d.badReference = a.pointAt(s.start + from + bad)
				}
			}
			for i, n := range c.norms {
				n.Join(&totals[i], row[i])
			}
		}
		if c.drawing != nil {
			c.drawing.add(s, want, counts)
		}
	}
	for i, n := range c.norms {
		if totals[i].Points == 0 {
			return d, fmt.Errorf("%w holds at no point of the mesh with %s cells; widen it, or start from a finer mesh", ErrWhere, a.cellsText())
		}
		d.values = append(d.values, n.Value(totals[i], a.volume()))
	}
	return d, nil
}

// counted evaluates where on a slab, into scratch.
func (c *comparison) counted(scratch []float64, s *slab) ([]float64, error) {
	if c.where == nil {
		return nil, nil
	}
	counts := resized(scratch, s.lattice.Size())
	pointValues{c.where}.fill(counts, s, nil)
	if bad := kernel.FirstNonFinite(counts); bad >= 0 {
		return nil, fmt.Errorf("%w is NaN at %s; make it true or false there", ErrWhere, s.place(s.pointAt(s.start+bad)))
	}
	return counts, nil
}

// survey returns the first point that counts and is not finite, or else nil and the largest size of a value that counts.
func (c *comparison) survey(a *array) (bad []float64, size float64, err error) {
	if a.precision == 0 && kernel.FirstNonFinite(a.values) < 0 {
		return nil, 0, nil // the size matters only beside a precision
	}
	var counts []float64
	for s := range a.slabs {
		if counts, err = c.counted(counts, s); err != nil {
			return nil, 0, err
		}
		for i, x := range s.own() {
			if x = math.Abs(x); x <= size || counts != nil && counts[i] == 0 {
				continue
			}
			if size = x; x-x != 0 {
				return a.pointAt(s.start + i), 0, nil
			}
		}
	}
	return nil, size, nil
}

func firstNonFinite(row, counts []float64) int {
	for i, x := range row {
		if x-x != 0 && (counts == nil || counts[i] != 0) {
			return i
		}
	}
	return -1
}

func resized(row []float64, n int) []float64 {
	if cap(row) < n {
		return kernel.NewRow(n)
	}
	return row[:n]
}
