package results

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/record"
)

var sizes = []float64{0.08, 0.04, 0.02, 0.01}

func column(name string, at func(h float64) float64) table.Column {
	c := table.Column{Name: name}
	for _, h := range sizes {
		c.Numbers = append(c.Numbers, at(h))
	}
	return c
}

func filled(t *testing.T, study record.Study, request Request, rows table.Table) record.Study {
	t.Helper()
	if rows.H = sizes; study.ReferenceH == 0 {
		study.ReferenceH = record.None()
	}
	if err := request.Fill(&study, rows); err != nil {
		t.Fatal(err)
	}
	return study
}

func TestOneWarningServesSeveralErrors(t *testing.T) {
	near := func(h float64) float64 { return h - 0.005 }
	zeroAtLast := func(h float64) float64 { return max(h-0.015, 0) }
	study := filled(t, record.Study{ReferenceH: 0.005}, Request{}, table.Table{Errors: []table.Column{column("a", near), column("b", near)}})
	if w := study.NamedWarnings; len(w) != 1 || w[0].Name != "near-reference" || strings.Count(w[0].Text, "1.000 corrected") != 2 {
		t.Errorf("got %q", study.Warnings)
	}
	study = filled(t, record.Study{}, Request{}, table.Table{Errors: []table.Column{column("a", zeroAtLast), column("b", zeroAtLast)}})
	if w := study.Warnings; len(w) != 1 || !strings.HasPrefix(w[0], "[zero-error]") || !strings.HasSuffix(w[0], "a at h = 0.01; b at h = 0.01") {
		t.Errorf("got %q", w)
	}
}

func TestAReferenceOfHigherOrderNeedsNoCorrection(t *testing.T) {
	study := filled(t, record.Study{ReferenceH: 0.005, ReferenceHigherOrder: true}, Request{Target: 0.001},
		table.Table{Errors: []table.Column{column("e", math.Abs)}})
	order := study.Orders[0].Value
	if order.Corrected.Exists() || len(study.Warnings) > 0 || math.Abs(float64(order.Asymptotic.Estimate)-1) > 1e-9 || math.Abs(float64(order.TargetH)-0.001) > 1e-12 {
		t.Errorf("got %+v and %q", order, study.Warnings)
	}
}

func TestAnExactColumnIsNotCorrectedForTheOthersReference(t *testing.T) {
	for _, study := range []record.Study{{ReferenceH: 0.005}, {SuccessiveRatio: 2}} {
		study = filled(t, study, Request{Target: 0.001, Exact: []string{"e"}}, table.Table{Errors: []table.Column{column("e", math.Abs)}})
		if order := study.Orders[0].Value; order.Corrected.Exists() || len(study.Warnings) > 0 || math.Abs(float64(order.TargetH)-0.001) > 1e-12 {
			t.Errorf("got %+v and %q", order, study.Warnings)
		}
	}
}

func TestLawsAndRangesInJSON(t *testing.T) {
	study := filled(t, record.Study{}, Request{}, table.Table{
		Errors: []table.Column{
			column("power", math.Sqrt),
			column("spectral", func(h float64) float64 { return 3 * math.Exp(-0.25/h) }),
			column("stalled", math.Cos),
		},
		Values: []table.Column{column("limit", math.Exp), column("none", math.Log)},
	})
	text, err := json.Marshal(study)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"law":"power","exponential":null`, `"law":"exponential","exponential":{"rate":0.2`, `"law":null`,
		`"asymptotic":null,"no_range":"The error does not keep falling`, `"range":[0.99`, `"range":null,"no_range":"The changes do not shrink`} {
		if !strings.Contains(string(text), want) {
			t.Errorf("%s is not in %s", want, text)
		}
	}
}

func TestAnAssumedOrderIsNeitherCheckedNorTakenOnTrust(t *testing.T) {
	request := Request{AssumedOrder: 2, Expected: []Expectation{{Column: "drag", Expectation: fit.Near(2, 0.1)}}}
	study := filled(t, record.Study{}, request, table.Table{Values: []table.Column{column("drag", math.Exp)}})
	if w := study.NamedWarnings; len(w) != 1 || w[0].Name != "assumed-order" || study.Checks[0].Passed {
		t.Errorf("got %q and %+v", study.Warnings, study.Checks)
	}
}
