package fit_test

import (
	"fmt"
	"log"

	"github.com/convstudy/convstudy/fit"
)

// Round-off hides a fourth-order method from the plain fit, but not from the tail.
func ExampleOrder() {
	h := []float64{0.8, 0.4, 0.2, 0.1, 0.05, 0.025}
	errors := []float64{4.096e-11, 2.56e-12, 1.6e-13, 1e-14, 1e-14, 1e-14}
	r, err := fit.Order(h, errors)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("order %.1f, tail %.1f, %s\n", r.Order, r.Tail, r.Verdict)
	// Output: order 2.5, tail 4.0, floor
}

func ExampleRichardson() {
	e, err := fit.Richardson([]float64{1, 2, 4}, []float64{0.97050, 0.96854, 0.96178})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at order %.3f to %.4f, GCI %.3f%%\n", e.Verdict, e.Order, e.Value, 100*e.GCI)
	// Output: monotone at order 1.786 to 0.9713, GCI 0.103%
}
