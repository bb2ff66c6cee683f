package reports

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/sample"
)

// changed is a study with one error of order 1, after a change to its fit.
func changed(change func(*record.Study, *record.Order)) *record.Run {
	run := small("s", "e")
	change(&run.Studies[0], &run.Studies[0].Orders[0].Value)
	return run
}

func TestTheOpeningSentence(t *testing.T) {
	schemes, values := sample.Comparison(), sample.Comparison()
	schemes.Studies, values.Studies = schemes.Studies[:3], values.Studies[6:]
	values.Studies[0].Richardson[0].Value.Range = &[2]record.Number{0.970951, 0.971649}
	solved, steered := sample.Run(sample.Study("s", 0.1)), sample.Run(sample.Study("s", 0.1))
	solved.Solution, steered.Solution, steered.Studies[0].Snapshots = &record.Solution{}, &record.Solution{}, sample.Bowl(3)
	for want, run := range map[string]*record.Run{
		"V was computed on one mesh, with h = 0.1, and no error was measured.":         solved,
		"The path from (-0.5, -0.4) costs 1.234; V at its start is 1.25.":              steered,
		"e has a fitted slope of 1.000, and a true order in the range 0.950 to 1.050.": small("s", "e"),
		"e has a fitted slope of 1.000, but these meshes do not tell its true order.": changed(func(_ *record.Study, fit *record.Order) {
			fit.Asymptotic, fit.NoRange = nil, "Add a finer mesh."
		}),
		"e has a fitted slope of 1.000, but refining the mesh does not reduce the error; also, 1 of 1 check failed.": changed(func(s *record.Study, fit *record.Order) {
			fit.Asymptotic, fit.Verdict = nil, "stalled"
			sample.Expect(s, "e", 2, "")
		}),
		"e has a fitted slope of 1.000, but the error falls at a rate that has not settled on these meshes.": changed(func(s *record.Study, fit *record.Order) {
			fit.Asymptotic, fit.Verdict = nil, "pre-asymptotic"
			sample.AddError(s, "f", 3, 2).Verdict = "erratic"
		}),
		"The study did not finish.": changed(func(s *record.Study, _ *record.Order) { s.Failure = "it broke" }),
		"e falls exponentially, as 3·exp(−0.5/Δt).": changed(func(s *record.Study, fit *record.Order) {
			s.RefinesDt, fit.Asymptotic, fit.Exponential = true, nil, &record.Exponential{Rate: 0.5, Constant: 3}
		}),
		"The order fitted to V.L2 is 1.000 for upwind, 2.000 for eno2 and 5.000 for weno5.":          schemes,
		"The limit of recovery lies in the range 0.97095 to 0.97165.":                                values,
		"All 4 of the paper's orders are reproduced; however, some of them rest on a periodic seam.": sample.Catalogue(),
	} {
		if got := strings.Split(read(written(t, run, Options{NoPlots: true}), markdownFile), "\n\n")[2]; got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestThePageOpensWithAPictureAndSaysWhyThereIsNoRange(t *testing.T) {
	page := read(written(t, changed(func(_ *record.Study, fit *record.Order) { fit.Asymptotic, fit.NoRange = nil, "Add a finer mesh." }), Options{}), pageFile)
	if !regexp.MustCompile(`</h1>\n<p[^<]*</p>\n<div class="gallery">\n<img`).MatchString(page) {
		t.Error("the title is not followed by one paragraph and a picture")
	}
	wantAll(t, page, "cannot tell", "e: Add a finer mesh.")
	wantNone(t, page, "interval", "0.970", "1.030")
}

func TestALongSweepShowsThreeValuesAndEveryWarning(t *testing.T) {
	run := sample.Run()
	for r := range 20 {
		study := small(fmt.Sprintf("s[r=%d]", r), "e").Studies[0]
		if study.Sweep = (&record.Sweep{Study: "s", Parameter: "r", Value: record.Number(r)}); r == 3 || r == 7 {
			study.Warn(record.Warning{Name: "outflow", Text: fmt.Sprint("it leaves at speed ", r)})
		}
		run.Studies = append(run.Studies, study)
	}
	dir := written(t, run, Options{Formats: []Format{"csv"}})
	if got := listed(dir, "*/*.png"); got != "s_r=0/error-e.png s_r=10/error-e.png s_r=19/error-e.png s_sweep_r/order-e.png" {
		t.Errorf("drew %s", got)
	}
	wantAll(t, read(dir, pageFile), "r = 3, 7: [outflow] it leaves at speed 3")
	wantNone(t, read(dir, pageFile), ">s[r=3]</h2>")
	wantAll(t, read(dir, "s_r=3/errors.csv"), "0.05,0.025,41,0.1,1,")
}

func TestSeriesLawsAndErrorMapsGetTheirFigures(t *testing.T) {
	run := sample.Run(small("t P1", "e").Studies[0], small("t P2", "e").Studies[0])
	for i, label := range []string{"P1", "P2"} {
		run.Studies[i].Series = &record.Series{Table: "t", Label: label}
	}
	run.Studies[0].Orders[0].Value.Exponential = &record.Exponential{Rate: math.Ln2 / 10, Constant: 0.4}
	run.Studies[1].ErrorMaps = []record.ErrorMap{{Field: "u", Axes: []record.Axis{{Name: "x", Nodes: []float64{0, 1}}}, Largest: 1, Relative: record.Field{0, 1}}}
	wantAll(t, listed(written(t, run, Options{}), "*/*.png"), "t_series/series-e.png", "t_P1/exponential-e.png", "t_P2/where-u.png")
}
