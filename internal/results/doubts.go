package results

import (
	"fmt"
	"math"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// contradicts is the share of an assumed order by which the observed one must differ to earn a warning.
const contradicts = 0.25

// doubts has, for each warning, a phrase for each column that earns it.
type doubts struct{ zero, nearReference, assumed []string }

func (d *doubts) ofErrors(column string, h, errors []float64, result fit.Result) {
	var sizes []string
	for row, e := range errors {
		if e == 0 {
			sizes = append(sizes, fmt.Sprintf("%.6g", h[row]))
		}
	}
	if len(sizes) > 0 && len(sizes) < len(errors) {
		d.zero = append(d.zero, column+" at h = "+warning.List(sizes, 8))
	}
	if result.NearReference {
		corrected := fmt.Sprintf("%.3f corrected for it", result.Corrected)
		if math.IsNaN(result.Corrected) {
			corrected = "which may come only from nearing the reference"
		}
		d.nearReference = append(d.nearReference, fmt.Sprintf("%s is %.3f as fitted, %s", column, result.Order, corrected))
	}
}

func (d *doubts) ofValues(column string, limit fit.Extrapolation) {
	if limit.AssumedOrder > 0 && limit.Verdict == fit.Monotone && math.Abs(limit.Order/limit.AssumedOrder-1) > contradicts {
		d.assumed = append(d.assumed, fmt.Sprintf("%.2f for %s", limit.Order, column))
	}
}

func (d *doubts) warnings(referenceH record.Number, assumedOrder float64) (all []record.Warning) {
	if d.zero != nil {
		all = append(all, warning.New(warning.ZeroError, "left out of the fit, as the error there is zero: %s", strings.Join(d.zero, "; ")))
	}
	if d.nearReference != nil {
		all = append(all, warning.New(warning.NearReference, "the reference (h = %.6g) is near enough to inflate the order: %s; use a finer reference",
			referenceH, strings.Join(d.nearReference, "; ")))
	}
	if d.assumed != nil {
		all = append(all, warning.New(warning.AssumedOrder, "the assumed order is %g, but the three finest meshes show %s; extrapolate without assuming one, or refine further",
			assumedOrder, strings.Join(d.assumed, ", ")))
	}
	return all
}
