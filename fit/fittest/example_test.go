package fittest_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit/fittest"
)

// printer stands in for the *testing.T of a real test.
type printer struct{ testing.TB }

func (printer) Helper() {}

func (printer) Errorf(format string, args ...any) {
	fmt.Println(strings.TrimSpace(fmt.Sprintf(format, args...)))
}

// A forward difference is of first order, so a test that wants the second fails.
func ExampleOrder() {
	t := printer{}
	fittest.Order(t, 2, []float64{0.1, 0.05, 0.025}, func(h float64) float64 {
		return math.Abs(((1+h)*(1+h)-1)/h - 2)
	})
	// Output:
	// order is 1.000, want 1.9 to 2.1
	// h      error       order
	// 0.1    1.0000e-01  -
	// 0.05   5.0000e-02  1.000
	// 0.025  2.5000e-02  1.000
	// the verdict is converging
}
