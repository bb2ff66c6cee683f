package studies

import (
	"testing"

	"github.com/convstudy/convstudy/record"
)

// These answers must not move when a minimiser is made faster.
func TestTheBenchmarksKeepTheirAnswersAndMinimisers(t *testing.T) {
	for _, c := range []struct {
		name, minimiser string
		cells           int
		mean            record.Number
	}{
		{"unicycle", "closed form", 10, 0.3712688081959192},
		{"cart-pole", "closed form", 8, 0.7303316052099607},
		{"cross-term", "closed form", 24, 0.3320681591443571},
		{"current", "closed form", 24, 0.20216788658366963},
		{"submarine", "closed form", 6, 1.2717108140794016},
		{"ball-lax-friedrichs", "closed form", 24, 0.21440861441324788},
		{"heading", "search", 40, 0.2834003814264461},
	} {
		var means []record.Number
		for _, threads := range []int{1, 3} {
			p, err := PrepareSolve(loadFile(t, "../scripts/studies/"+c.name+".toml"), Solve{Cells: c.cells}, Options{Threads: threads})
			must(t, err)
			got, err := p.Run(t.Context())
			must(t, err)
			if means = append(means, got.ValueMean); !near(got.ValueMean, c.mean, 1e-9) || got.ValueMean != means[0] || got.Studies[0].Minimiser != c.minimiser {
				t.Errorf("%s by %s: the means of V are %v, want %v", c.name, got.Studies[0].Minimiser, means, c.mean)
			}
		}
	}
}
