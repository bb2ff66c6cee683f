package reports_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports"
)

func Example() {
	none := record.None()
	run := &record.Run{Format: record.Format, Studies: []record.Study{{
		Name:   "heat",
		H:      []record.Number{0.1, 0.05, 0.025},
		Errors: record.Named[[]record.Number]{{Name: "L2", Value: []record.Number{0.016, 0.004, 0.001}}},
		Orders: record.Named[record.Order]{{Name: "L2", Value: record.Order{
			Order: 2, Interval: [2]record.Number{2, 2}, Constant: 1.6, Pairwise: []record.Number{2, 2},
			Tail: 2, Corrected: none, TargetH: none, Verdict: "converging",
		}}},
	}}}

	dir, err := os.MkdirTemp("", "reports")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := reports.Write(context.Background(), dir, run, reports.Options{Formats: []reports.Format{"csv"}}); err != nil {
		log.Print(err)
	}
	files, _ := os.ReadDir(filepath.Join(dir, "heat"))
	for _, file := range files {
		fmt.Println(file.Name())
	}
	errors, _ := os.ReadFile(filepath.Join(dir, "heat", "errors.csv"))
	fmt.Print(string(errors))
	// Output:
	// error-L2.png
	// errors.csv
	// orders.csv
	// h,L2,L2 order
	// 0.1,0.016,
	// 0.05,0.004,2
	// 0.025,0.001,2
}
