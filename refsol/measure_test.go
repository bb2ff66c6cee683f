package refsol

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/solver"
)

func where(holds func(x []float64, t float64) bool) solver.Function {
	return of(func(x []float64, t float64) float64 {
		if holds(x, t) {
			return -7 // any number but 0 is true
		}
		return 0
	})
}

func stated(t *testing.T, text string) solver.Function {
	f, err := solver.Formula(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// offByX has V = 0 and the exact solution x, which is NaN where y < 0.4.
func offByX() solver.Problem {
	p := still(zero, zero)
	p.Exact.Value = of(func(x []float64, _ float64) float64 { return x[0] + 0*math.Sqrt(x[1]-0.4) })
	return p
}

// The nodes are at 0, ½ and 1, and the levels at t = 0, 1 and 2.
func TestOnlyTheChosenNodesAndLevelsCount(t *testing.T) {
	top := stated(t, "x2 > 0.9")
	moving := where(func(x []float64, t float64) bool { return x[1] > 0.4 && x[0] < t/2+0.1 })
	for name, c := range map[string]struct {
		Measure
		l1, linf float64
	}{
		"a region":       {Measure{Where: top}, 1.5 * 3 * 0.25, 1},
		"its last level": {Measure{Where: top, When: LastLevel}, 1.5 * 0.25, 1},
		"a moving one":   {Measure{Where: moving, When: AllLevels}, (0 + 0.5 + 1.5) * 2 * 0.25, 1},
	} {
		wantClose(t, name, finish(t, streamOver(t, c.Measure, offByX(), []Error{"V.L1", "V.Linf"}, nil, square(2, 2))), c.l1, c.linf)
		if err := c.Check(offByX(), square(2, 2)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestARegionWithNoNodeGivesNoError(t *testing.T) {
	for name, m := range map[string]Measure{
		"between the nodes":     {Where: where(func(x []float64, _ float64) bool { return 0.1 < x[0] && x[0] < 0.4 })},
		"not on the last level": {Where: where(func(x []float64, t float64) bool { return t > 1 && x[1] > 0.9 }), When: LastLevel},
	} {
		s := streamOver(t, m, offByX(), []Error{"V.L2"}, nil, square(2, 2))
		if stepped, checked := stepToEnd(t, s), m.Check(offByX(), square(2, 2)); !errors.Is(stepped, ErrNothingCounts) || !errors.Is(checked, ErrNothingCounts) {
			t.Errorf("%s: the stream gives %v, and Check %v", name, stepped, checked)
		}
	}
}

func TestAFailureNamesANodeThatCounts(t *testing.T) {
	for want, condition := range map[string]solver.Function{
		"is NaN at x1 = 0, x2 = 0.25":          where(func(x []float64, _ float64) bool { return x[1] > 0.1 }),
		"measure is NaN at x1 = 0, x2 = 0.75,": of(func(x []float64, _ float64) float64 { return 0 * math.Sqrt(0.6-x[1]) }),
	} {
		err := stepToEnd(t, streamOver(t, Measure{Where: condition}, offByX(), []Error{"V.L2"}, nil, square(4, 2)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnUnknownChoiceOfLevelsIsRefused(t *testing.T) {
	mesh, err := solver.New(offByX(), square(2, 2), solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := (Measure{When: "first"}).NewStream([]Error{"V.L2"}, nil, mesh); err == nil {
		t.Error("first was taken")
	}
}

// With ∂ₜv = 1 from v = 0, V is t. The stated solution is 3t, so the error is 2t, on the levels t = 0, 1, 2.
func TestTheLastLevelOfAForwardProblemIsAtTheHorizon(t *testing.T) {
	p := solver.Problem{
		Horizon: 2, States: []solver.State{{Max: 1, Boundary: solver.Periodic}}, Hamiltonian: stated(t, "-1"), Initial: stated(t, "0"),
		Exact: solver.Exact{Value: stated(t, "3*t")},
	}
	mesh := solver.Mesh{Cells: []int{4}, Steps: 2}
	for want, m := range map[float64]Measure{6: {}, 4: {When: LastLevel}, 2: {Where: stated(t, "t < 1.5")}} {
		wantClose(t, "exact", finish(t, streamOver(t, m, p, []Error{"V.L1"}, nil, mesh)), want)
	}
	if got := finish(t, stream(t, p, []Error{"V.Linf"}, &solver.Mesh{Cells: []int{6}, Steps: 5}, mesh)); !(got[0] < 1e-14) {
		t.Errorf("against levels that are not nested, the error is %g", got[0])
	}
}

// The state can only move right, to the exit at ½. So V is ½ − x up to there, and infinite beyond.
func TestInfiniteNodesOfAStationaryProblemAreLeftOut(t *testing.T) {
	p := solver.Problem{
		Horizon: math.Inf(1), States: []solver.State{{Max: 1, Boundary: solver.Neumann, Dynamics: stated(t, "a1")}}, Controls: []solver.Control{{Max: 1}},
		Running: stated(t, "1"), Terminal: stated(t, "0"), Exit: stated(t, "abs(x1 - 0.5) < 0.01"),
		Exact: solver.Exact{Value: stated(t, "0.6 - x1 + (x1 < 0.2 ? 1/(x1 - x1) : 0)")},
	}
	mesh := solver.Mesh{Cells: []int{8}, Steps: 1}
	s := stream(t, p, []Error{"V.L1", "V.Linf"}, nil, mesh)
	wantClose(t, "exact", finish(t, s), 3*0.1/8, 0.1)
	if warnings := s.Warnings(0); len(warnings) != 1 || !strings.Contains(warnings[0].Cause, "at 2 node") {
		t.Errorf("for the 2 nodes where only the reference is infinite, got %v", warnings)
	}
	for _, cells := range []int{16, 22} {
		s := stream(t, p, []Error{"V.Linf", "A.Linf", "Dplus.Linf", "Dminus.Linf"}, &solver.Mesh{Cells: []int{cells}, Steps: 1}, mesh)
		if got := finish(t, s); !(slices.Max(got) < 1e-9) || s.Warnings(0) != nil {
			t.Errorf("against %d cells the errors are %v, with the warnings %v", cells, got, s.Warnings(0))
		}
	}
	if err := stepToEnd(t, streamOver(t, Measure{Where: stated(t, "x1 > 0.6")}, p, []Error{"V.L2"}, nil, mesh)); !errors.Is(err, ErrNothingCounts) {
		t.Errorf("a region with only infinite nodes gives %v", err)
	}
}

// V is 0 and the exact solution is y, on the nodes y = j/40 of three rows and three levels.
func TestRegionsOfOneRunOfSomeAndOfMany(t *testing.T) {
	p := still(zero, zero)
	p.Exact.Value = stated(t, "x2")
	for _, length := range []int{41, 9, 2} {
		counts := func(j int) bool { return j/length%2 == 0 }
		sum, largest := 0.0, 0.0
		for j := range 41 {
			if counts(j) {
				sum, largest = sum+float64(j)/40, float64(j)/40
			}
		}
		m := Measure{Where: stated(t, fmt.Sprintf("cos(pi * floor((40*x2 + 0.5) / %d)) > 0", length))}
		s := streamOver(t, m, p, []Error{"V.L1", "V.Linf"}, nil, solver.Mesh{Cells: []int{2, 40}, Steps: 2})
		wantClose(t, fmt.Sprint(length), finish(t, s), 9*sum/80, largest)
	}
}
