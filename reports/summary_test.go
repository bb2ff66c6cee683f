package reports

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/sample"
)

func summary(t *testing.T, run *record.Run, colour bool) string {
	t.Helper()
	var out strings.Builder
	if err := Summary(&out, run, colour); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSummaryCreditsThePaperWithItsOwnOrdersOnly(t *testing.T) {
	text := summary(t, sample.Catalogue(), false)
	wantAll(t, text, "study error paper expected fitted slope true order verdict result",
		"lqr V.L2 1.03 1.03 ± 0.07 1.031 0.980 to 1.081 converging pass", "sparse-exact V.L2 0.25 ± 0.07 0.233",
		"obstacle A.L2 0.418 0.367 to 0.468 erratic –")
	wantNone(t, text, "interval", "1.001")
}

func TestSummaryOfTheCatalogueEndsWithItsCaveats(t *testing.T) {
	run := sample.Catalogue()
	_, closing, _ := strings.Cut(summary(t, run, false), "All 4 of the paper's orders are reproduced.")
	wantAll(t, closing, "knowing the paper's figures", "periodic seam in sparse.", "sparse: [outflow] The flow leaves the domain.",
		"V.L2 is 0.307 in sparse and 0.822 in obstacle.")
	run.Studies[0].Checks[0].Passed = false
	wantAll(t, summary(t, run, false), "Only 3 of the paper's 4 orders are reproduced.")
}

func TestSummaryOfOneStudyShowsRowsAndTheFigureThatWasChecked(t *testing.T) {
	run := sample.Run(sample.LQR())
	run.Studies[0].Checks[1] = record.Check{Error: "A.L2", Want: "≥ 1", Fit: "tail", Got: 0.5}
	text := summary(t, run, false)
	wantAll(t, text, "0.05 0.025 41 2.697e-03 1.071", "lqr A.L2: tail is 0.500, expected ≥ 1",
		"lqr A.L2 ≥ 1 (tail: 0.500) 1.011 0.960 to 1.061 converging FAIL")
	wantNone(t, text, "paper", "\x1b")
	plain := strings.NewReplacer("\x1b[32m", "", "\x1b[1;31m", "", "\x1b[0m", "")
	if coloured := summary(t, run, true); coloured == text || plain.Replace(coloured) != text {
		t.Errorf("colour should change nothing else:\n%s", coloured)
	}
}

// moved is a catalogue in which one order has moved from the baseline, and one study has gone.
func moved() *record.Run {
	run := sample.Catalogue()
	run.Studies = run.Studies[:5]
	run.Studies[0].Orders[0].Value.Order += 0.02
	run.Compare(sample.Catalogue(), "old.json", 0.005)
	return run
}

func TestSummaryCountsTheBaseline(t *testing.T) {
	wantAll(t, summary(t, moved(), false), "lqr V.L2: order is 1.051, was 1.031 ± 0.005: it moved by +0.02",
		"1.051 0.980 to 1.081 converging FAIL (baseline)", "V.Linf 0.993 0.942 to 1.043 converging pass",
		"obstacle-open: the study is in the baseline and has gone missing", "obstacle-open – – – FAIL (baseline)")
}

func TestSummaryShowsFailuresWithoutControlCharacters(t *testing.T) {
	text := summary(t, sample.Awkward(), false)
	wantAll(t, text, "CON: the program ended with status 3 last line of output", "CON – – failed FAIL", "bell")
	wantNone(t, text, "\x1b", "\a", "NaN")
}

func TestSummarySaysEachThingOnce(t *testing.T) {
	wantNone(t, summary(t, small("s", "e"), false), "Advice")

	stalled := summary(t, changed(func(s *record.Study, fit *record.Order) {
		fit.Verdict, fit.Advice, fit.Asymptotic, fit.NoRange = "stalled", "Check the reference.", nil, "It does not fall."
		s.Checks = []record.Check{{Error: "e", Want: "2", Reason: "the verdict is stalled. Check the reference."}}
	}), false)
	wantAll(t, stalled, "Check the reference.")
	wantNone(t, stalled, "Advice", "no range")

	wantAll(t, summary(t, changed(func(_ *record.Study, fit *record.Order) {
		fit.Verdict, fit.Advice, fit.Asymptotic, fit.NoRange = "pre-asymptotic", "Refine.", nil, "Add h = 0.01."
	}), false), "e: Refine.", "e: Add h = 0.01.")

	broken := sample.Study("s", 0.1, 0.05)
	broken.Failure = "it broke"
	for _, name := range []string{"checked", "other"} {
		sample.AddError(&broken, name, record.None(), record.None()).Verdict = "invalid"
	}
	sample.Expect(&broken, "checked", 1, "")
	text := summary(t, sample.Run(broken), false)
	wantAll(t, text, "s: it broke", "failed FAIL")
	wantNone(t, text, "nodes", "Advice", "Failed checks", "other")
}

func TestJUnit(t *testing.T) {
	for _, c := range []struct {
		run   *record.Run
		want  junitCounts
		first string
	}{
		{moved(), junitCounts{Tests: 5 + 1 + 13 + 1, Failures: 2}, "V.L2 order 1.03 ± 0.07"},
		{sample.Awkward(), junitCounts{Tests: 5, Failures: 1, Errors: 1}, "=1+1 order 2 ± 0.07"},
	} {
		var out strings.Builder
		var got junitReport
		if err := JUnit(&out, c.run); err != nil {
			t.Fatal(err)
		}
		if err := xml.Unmarshal([]byte(out.String()), &got); err != nil {
			t.Fatal(err)
		}
		if suite := got.Suites[0]; got.junitCounts != c.want || suite.Name != c.run.Studies[0].Name || suite.Cases[0].Name != c.first {
			t.Errorf("want %+v, beginning with %q; got:\n%s", c.want, c.first, &out)
		}
	}
}
