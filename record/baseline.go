package record

import (
	"fmt"
	"math"
	"slices"
)

// Baseline is the comparison of a run's orders with those of an earlier run.
type Baseline struct {
	File        string       `json:"file"`
	Tolerance   Number       `json:"tolerance"`
	Comparisons []Comparison `json:"comparisons"`
	// Uncovered lists what the run fitted and the baseline lacks.
	Uncovered []string `json:"uncovered,omitempty"`
}

// Comparison is one order then and now. Error is empty where the whole study is missing.
type Comparison struct {
	Study  string `json:"study"`
	Scheme string `json:"scheme"`
	Error  string `json:"error"`
	Was    Number `json:"was"`
	Got    Number `json:"got"`
	Passed bool   `json:"passed"`
	// Reason says why the comparison failed.
	Reason string `json:"reason,omitempty"`
}

// Compare sets r.Baseline to the comparison with earlier, which was read from file.
// Studies of the baseline that this run did not ask for are left aside, unless both runs are the whole catalogue.
// A study that the baseline does not know fails, since nothing would guard it.
func (r *Run) Compare(earlier *Run, file string, tolerance float64) {
	baseline := &Baseline{File: file, Tolerance: Number(tolerance)}
	missing := func(study Study, reason string) {
		baseline.Comparisons = append(baseline.Comparisons,
			Comparison{Study: study.Name, Scheme: study.Scheme, Was: None(), Got: None(), Reason: reason})
	}
	for _, now := range r.Studies {
		i := slices.IndexFunc(earlier.Studies, func(s Study) bool { return s.Name == now.Name && s.Scheme == now.Scheme })
		if i < 0 || len(earlier.Studies[i].fitted()) == 0 {
			missing(now, "the baseline has no orders for this study; refresh the baseline")
			continue
		}
		baseline.compare(earlier.Studies[i], now)
	}
	for _, was := range earlier.Studies {
		ran := slices.ContainsFunc(r.Studies, func(s Study) bool { return s.Name == was.Name })
		if r.Catalogue && earlier.Catalogue && !ran {
			missing(was, "the study is in the baseline and has gone missing")
		}
	}
	r.Baseline = baseline
}

// fitted lists the orders of errors and of values alike.
func (s *Study) fitted() Named[Order] {
	all := slices.Clone(s.Orders)
	for _, value := range s.Richardson {
		all = append(all, Entry[Order]{value.Name, Order{Order: value.Value.Order, Verdict: value.Value.Verdict}})
	}
	return all
}

func (b *Baseline) compare(earlier, now Study) {
	before, after := earlier.fitted(), now.fitted()
	for _, entry := range before {
		was := entry.Value
		c := Comparison{Study: now.Name, Scheme: now.Scheme, Error: entry.Name, Was: was.Order, Got: None()}
		got, found := after.Get(entry.Name)
		if found {
			c.Got = got.Order
		}
		switch {
		case !found:
			c.Reason = "it has gone missing"
		case got.Verdict == "invalid":
			c.Reason = "its verdict is invalid"
		case !was.Order.Exists() && !got.Order.Exists() && was.Verdict == got.Verdict:
		case !got.Order.Exists():
			c.Reason = "it has no order now"
		case !was.Order.Exists():
			c.Reason = "it had no order in the baseline"
		case math.Abs(float64(got.Order-was.Order)) > float64(b.Tolerance):
			c.Reason = fmt.Sprintf("it moved by %+.3g", float64(got.Order-was.Order))
		}
		c.Passed = c.Reason == ""
		b.Comparisons = append(b.Comparisons, c)
	}
	for _, entry := range after {
		if _, found := before.Get(entry.Name); found {
			continue
		}
		if entry.Value.Verdict == "invalid" {
			b.Comparisons = append(b.Comparisons, Comparison{Study: now.Name, Scheme: now.Scheme, Error: entry.Name,
				Was: None(), Got: entry.Value.Order, Reason: "its verdict is invalid"})
		}
		b.Uncovered = append(b.Uncovered, now.Name+" "+entry.Name)
	}
}
