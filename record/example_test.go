package record_test

import (
	"fmt"
	"log"

	"github.com/convstudy/convstudy/record"
)

func ExampleRead() {
	run, err := record.Read("../scripts/baseline.json")
	if err != nil {
		log.Fatal(err)
	}
	order, _ := run.Studies[0].Orders.Get("V.L2")
	fmt.Printf("%s: %.2f, %s\n", run.Studies[0].Name, order.Order, order.Verdict)
	// Output: lqr: 1.03, converging
}
