package fittest_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/fit/fittest"
)

func TestCentralDifference(t *testing.T) {
	fittest.Order(t, 2, []float64{0.1, 0.05, 0.025}, func(h float64) float64 {
		return math.Abs((math.Sin(1+h)-math.Sin(1-h))/(2*h) - math.Cos(1))
	})
}

// The coarse meshes give the plain fit an order of 2.5.
func TestAsymptoticForgivesCoarseMeshes(t *testing.T) {
	h := []float64{1, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625}
	errorAt := func(h float64) float64 { return h*h + 10*h*h*h*h }
	fittest.Asymptotic(t, 2, h, errorAt)
	r := &recorder{TB: t}
	if fittest.Asymptotic(r, 2.5, h, errorAt); !strings.Contains(r.failure, "the true order lies from 1.9") {
		t.Errorf("got the failure %q", r.failure)
	}
}

type recorder struct {
	testing.TB
	failure string
}

func (r *recorder) Errorf(format string, args ...any) { r.failure += fmt.Sprintf(format, args...) }

func TestFailures(t *testing.T) {
	h := []float64{0.025, 0.1, 0.05}
	for _, c := range []struct {
		want    fit.Expectation
		h       []float64
		errorAt func(float64) float64
		message string
	}{
		{fit.AtLeast(1), h, math.Sqrt, "order is 0.500, want at least 1"},
		{fit.Expectation{Min: math.Inf(-1), Max: 0.4, Figure: fit.FigureTail}, h, math.Sqrt, "tail is 0.500, want at most 0.4"},
		{fit.AtLeast(1), h, func(float64) float64 { return math.NaN() }, "invalid"},
		{fit.Near(2, 0.1), h, func(float64) float64 { return 0 }, "exact"},
		{fit.Near(0.5, 0.1), []float64{0.1, 0.1}, math.Sqrt, "repeated"},
	} {
		r := &recorder{TB: t}
		fittest.Check(r, c.want, c.h, c.errorAt)
		if !strings.Contains(r.failure, c.message) {
			t.Errorf("got the failure %q, want %q", r.failure, c.message)
		}
	}
}
