package studies

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/record"
)

// finestWithin is half the width of the narrowest range that package fit gives.
const finestWithin = 0.01

func hasNoOrder(order record.Entry[record.Order]) bool {
	return fit.Verdict(order.Value.Verdict) == fit.Exact
}

// isOpen reports whether an error's range is too wide or missing. One that is zero on every mesh needs none.
func (s Settle) isOpen(order record.Entry[record.Order]) bool {
	known := order.Value.Asymptotic
	return !hasNoOrder(order) && (known == nil || float64(known.Range[1]-known.Range[0]) > 2*s.Within)
}

// canNarrow reports whether an open error has yet to reach a floor.
func (s Settle) canNarrow(study record.Study) bool {
	return slices.ContainsFunc(study.Orders, func(order record.Entry[record.Order]) bool {
		return s.isOpen(order) && fit.Verdict(order.Value.Verdict) != fit.Floor
	})
}

// unsettled has a phrase for each open error.
func (s Settle) unsettled(study record.Study) (phrases []string) {
	for _, order := range study.Orders {
		switch known := order.Value.Asymptotic; {
		case !s.isOpen(order):
		case known == nil:
			phrases = append(phrases, order.Name+" has no range")
		default:
			phrases = append(phrases, fmt.Sprintf("%s is within ±%.3g", order.Name, (known.Range[1]-known.Range[0])/2))
		}
	}
	return phrases
}

// outcome tells how one scheme of a study ended.
func (s Settle) outcome(r *refinement, study record.Study) *record.Settling {
	added := fmt.Sprintf("%d added meshes", r.study().halvings)
	switch r.study().halvings {
	case 0:
		added = "no added mesh"
	case 1:
		added = "1 added mesh"
	}
	end := &record.Settling{Within: record.Number(s.Within)}
	switch unsettled := s.unsettled(study); {
	case study.Failure != "":
		end.Outcome = fmt.Sprintf("Not settled, after %s: a mesh failed.", added)
	case unsettled != nil:
		end.Outcome = fmt.Sprintf("Not settled to ±%g, after %s: %s. It stopped because %s.", s.Within, added, strings.Join(unsettled, ", "), r.stopped)
		if s.Within <= finestWithin {
			end.Outcome += fmt.Sprintf(" No range is narrower than ±%g, however fine the meshes.", finestWithin)
		}
	case !slices.ContainsFunc(study.Orders, func(order record.Entry[record.Order]) bool { return !hasNoOrder(order) }):
		end.Outcome = "Not settled: every error is zero, so there is no order."
	default:
		end.Settled, end.Outcome = true, fmt.Sprintf("Settled: every order is known to within ±%g, after %s.", s.Within, added)
	}
	return end
}
