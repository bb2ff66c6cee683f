package figures

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/sample"
)

func TestLinesHaveTheSlopesThatTheirLabelsClaim(t *testing.T) {
	for _, study := range sample.Catalogue().Studies {
		for _, figure := range Convergence(&study, study.Name) {
			series := figure.Chart.(chart.Lines).Series
			for i, form := range []string{"fitted slope %g", "slope %g"} {
				line, claimed := series[i+1], 0.0
				slope := math.Log(line.Y[1]/line.Y[0]) / math.Log(line.X[1]/line.X[0])
				if _, err := fmt.Sscanf(line.Label, form, &claimed); err != nil || math.Abs(slope-claimed) > 0.0005 {
					t.Errorf("%s %s: %q has slope %g", study.Name, figure.Name, line.Label, slope)
				}
			}
			if finest := series[0].Y[len(series[0].Y)-1]; math.Abs(series[1].Y[0]/finest-1) > 0.2 {
				t.Errorf("%s %s: the fitted line misses the points", study.Name, figure.Name)
			}
		}
	}
}

func TestFiguresSayWhatTheyLeaveOut(t *testing.T) {
	studies := sample.Awkward().Studies
	errors, solution := Convergence(&studies[0], ""), Solution(studies[2].Snapshots, "")
	for want, figure := range map[string]Figure{
		"Every error is zero":      errors[2],
		"Not drawn: 2 of 3 points": errors[3],
		"did not finish":           Convergence(&studies[1], "")[0],
		"slice at z = 0.25":        solution[0],
		"Grey nodes":               solution[0],
		"It is 0 at every node":    solution[3],
		"projected":                solution[len(solution)-2],
	} {
		if notes := strings.Join(figure.Chart.Caption().Notes, " "); !strings.Contains(notes, want) {
			t.Errorf("%s says %q, want %q", figure.Name, notes, want)
		}
	}
}

func TestRouteBreaksAtASeam(t *testing.T) {
	line := route(sample.Awkward().Studies[0].Snapshots)
	if got := fmt.Sprint(line.X, line.Y); got != "[0 0.4 NaN 0.5 1] [0.5 0.98 NaN -0.95 -0.3]" {
		t.Errorf("in 1D got %s", got)
	}
	bowl := sample.Bowl(5)
	bowl.Path.States = [][]float64{{0, 0.8}, {0.1, 1}, {0.2, -0.9}}
	line = route(bowl)
	if got := fmt.Sprint(line.X, line.Y); got != "[0 0.1 NaN 0.2] [0.8 1 NaN -0.9]" {
		t.Errorf("in 2D got %s", got)
	}
}

func TestAnyNumbersGiveAPictureWithFiniteCoordinates(t *testing.T) {
	extremes := []float64{0, 1, 1 + 1e-15, -1, math.NaN(), math.Inf(1), math.MaxFloat64, -math.MaxFloat64, 5e-324, 1e-305, 1e305}
	number := rapid.Map(rapid.OneOf(rapid.Float64(), rapid.SampledFrom(extremes)), func(x float64) record.Number { return record.Number(x) })
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(1, 4).Draw(t, "rows")
		column := rapid.SliceOfN(number, rows, rows)
		study := sample.Study("s", column.Draw(t, "h")...)
		sample.AddError(&study, "e", column.Draw(t, "errors")...)
		study.Values = study.Errors
		study.Richardson = record.Named[record.Richardson]{{Name: "e", Value: record.Richardson{Extrapolated: number.Draw(t, "limit")}}}
		study.Sweep = &record.Sweep{Value: number.Draw(t, "parameter")}
		snapshots := sample.Regulator(2)
		if rapid.Bool().Draw(t, "plane") {
			snapshots = sample.Bowl(2)
		}
		snapshots.Frames = snapshots.Frames[:1]
		snapshots.Frames[0].Control[0][0] = float32(number.Draw(t, "control"))
		entries := []*record.Study{&study, &study}
		fitOf := func(s *record.Study, _ string) record.Order { return s.Orders[0].Value }
		all := slices.Concat(Convergence(&study, ""), Schemes(entries, []string{"e"}, 1), Sweep(entries, []string{"e"}, fitOf), Solution(snapshots, ""))
		for _, figure := range rapid.SliceOfN(rapid.SampledFrom(all), 3, 3).Draw(t, "figures") {
			svg, err := chart.SVG(figure.Chart)
			if bad := notFinite.Find(svg); err != nil || bad != nil {
				t.Fatalf("%s: %v, %s", figure.Name, err, bad)
			}
		}
	})
}

var notFinite = regexp.MustCompile(`[ML," ][+-]?(NaN|Inf)[ML,"]`)

// The slices of a ball of radius 0.8 are discs of radius √(0.64 − z²).
func TestEachSliceHasItsOwnZeroLevelSet(t *testing.T) {
	ball := sample.Bowl(41)
	for _, z := range []float64{0, 0.6} {
		slice := record.Snapshots{Axes: ball.Axes, Held: record.Named[record.Number]{{Name: "z", Value: record.Number(z)}}, Frames: make([]record.Frame, 1)}
		for _, x := range ball.Axes[0].Nodes {
			for _, y := range ball.Axes[1].Nodes {
				slice.Frames[0].Value = append(slice.Frames[0].Value, float32(x*x+y*y+z*z-0.64))
			}
		}
		ball.Slices = append(ball.Slices, slice)
	}
	for i, panel := range newView(ball).slicesChart("").Panels {
		z, line := float64(ball.Slices[i].Held[0].Value), panel.Overlay[0]
		for j := range len(line.X) - 1 {
			if radius := math.Hypot(line.X[j], line.Y[j]); !(math.Abs(radius-math.Sqrt(0.64-z*z)) < 0.002) || panel.Title != fmt.Sprint("z = ", z) {
				t.Fatalf("%s: a point of %s has radius %g", panel.Title, line.Label, radius)
			}
		}
	}
}

func TestTimesAreBriefUnlessTheyWouldReadAlike(t *testing.T) {
	v := view{Snapshots: record.Snapshots{Frames: []record.Frame{{Time: 0.1203125}, {Time: 0.99998}, {Time: 1}}}}
	if got := v.moment(v.Frames[0]) + "; " + v.moment(v.Frames[1]); got != "t = 0.1203; t = 0.99998" {
		t.Errorf("got %s", got)
	}
}
