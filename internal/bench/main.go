//go:build unix

// Bench prints the tables of docs/performance.md. scripts/bench builds what it times, and runs it beside them.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"regexp"
	"runtime"
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
)

var rounds = flag.Int("rounds", 3, "how often each row is timed")

func main() {
	flag.Parse()
	pattern, err := regexp.Compile("(?i)" + flag.Arg(0))
	if err != nil || *rounds < 1 || flag.NArg() > 1 {
		log.Fatal("usage: scripts/bench [-rounds N] [PATTERN], where N is at least 1 and PATTERN is a regular expression")
	}
	chosen := tables()
	for i := range chosen {
		chosen[i].rows = slices.DeleteFunc(chosen[i].rows, func(r *row) bool { return !pattern.MatchString(r.name) })
	}
	if chosen = slices.DeleteFunc(chosen, func(t table) bool { return len(t.rows) == 0 }); len(chosen) == 0 {
		log.Fatalf("no row matches %q; docs/performance.md lists them", flag.Arg(0))
	}
	// Each round goes through every row, so that a slow spell of the machine spoils no row's median.
	for round := range *rounds {
		log.Printf("round %d of %d", round+1, *rounds)
		clear(thisRound)
		for _, t := range chosen {
			for _, r := range t.rows {
				r.measure()
			}
		}
	}
	set, _ := kernel.Active()
	fmt.Printf("%s, %d cores, %s kernels, %s; medians of %d round(s).\n", machine.Processor(), runtime.NumCPU(), set, runtime.Version(), *rounds)
	for _, t := range chosen {
		fmt.Printf("\n| %s | %s | Ratio | Target |\n|---|---|---|---|\n", t.heading, t.unit)
		for _, r := range t.rows {
			fmt.Println(r)
		}
	}
}

type table struct {
	heading, unit string
	rows          []*row
}

// A row is the ratio of two costs, which should be at most the target unless that is 0.
type row struct {
	name        string
	target      float64
	top, bottom subject

	above, below, ratios []float64
	err                  error
}

func ratio(name string, target float64, top, bottom subject) *row {
	return &row{name: name, target: target, top: top, bottom: bottom}
}

func (r *row) measure() {
	if r.err != nil {
		return
	}
	below, err := r.bottom()
	if r.err = err; err != nil {
		return
	}
	above, err := r.top()
	if r.err = err; err == nil && above.ValueMean != 0 && below.ValueMean != 0 && !(math.Abs(above.ValueMean-below.ValueMean) < 1e-12) {
		r.err = fmt.Errorf("value_mean is %.15g against %.15g", above.ValueMean, below.ValueMean)
	}
	r.above, r.below, r.ratios = append(r.above, above.cost), append(r.below, below.cost), append(r.ratios, above.cost/below.cost)
}

func median(numbers []float64) float64 { return slices.Sorted(slices.Values(numbers))[len(numbers)/2] }

func (r *row) String() string {
	target := "–"
	if r.target != 0 {
		target = fmt.Sprint("≤ ", r.target)
	}
	switch {
	case errors.Is(r.err, errMissing):
		return fmt.Sprintf("| %s | skipped: %v | | %s |", r.name, r.err, target)
	case r.err != nil:
		return fmt.Sprintf("| %s | failed: %v | | %s |", r.name, r.err, target)
	case r.target != 0 && median(r.ratios) > r.target:
		target += ", missed"
	}
	return fmt.Sprintf("| %s | %s ÷ %s | **%s** | %s |", r.name, figure(median(r.above)), figure(median(r.below)), figure(median(r.ratios)), target)
}

func figure(x float64) string {
	switch {
	case x >= 100:
		return fmt.Sprintf("%.0f", x)
	case x >= 10:
		return fmt.Sprintf("%.1f", x)
	}
	return fmt.Sprintf("%.2f", x)
}
