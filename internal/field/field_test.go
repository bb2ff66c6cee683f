package field

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/internal/warning"
)

// wave is Π sin(2π·xₖ + 1), or its mean over the cell.
func wave(at Placement, x, dx []float64) float64 {
	u := 1.0
	for k := range x {
		if u *= math.Sin(2*math.Pi*x[k] + 1); at == Averages {
			u *= math.Sin(math.Pi*dx[k]) / (math.Pi * dx[k])
		}
	}
	return u
}

// A scheme whose error is 100·h⁶ everywhere must show just that, whatever lies between it and its reference.
func TestTheComparisonDoesNotCapOrder6(t *testing.T) {
	for _, at := range []Placement{Nodes, Centres, Averages} {
		sixth := func(x, dx []float64) float64 { return wave(at, x, dx) + 100*math.Pow(dx[0], 6) }
		for i, axes := range []string{"x", "X", "xY", "Xy"} {
			f := &Field{Axes: unitAxes(axes), At: at}
			for _, fine := range []int{0, 30, 32, 48, 67} { // 0 stands for the formula
				row, want := Row{Mesh: stored(t, f, i == 2, sixth, []int{16, 20}[:len(axes)]...)}, 100*math.Pow(16, -6)
				if f.Exact = parse(t, "sin(2*pi*x + 1)"+strings.Repeat("*sin(2*pi*y + 1)", len(axes)-1)); fine > 0 {
					f.Exact, row.Reference = nil, stored(t, f, fine%2 == 0, sixth, []int{fine, fine + 8}[:len(axes)]...)
					want -= 100 * math.Pow(float64(fine), -6)
				}
				if got := measured(t, f, row).Errors[2][0]; !(math.Abs(got/want-1) < 1e-3) {
					t.Errorf("%s on %s against %d: Linf is %g, want %g", at, axes, fine, got, want)
				}
			}
		}
	}
}

func TestNormsWeighEachPointThatCounts(t *testing.T) {
	f := &Field{Axes: []Axis{{"x", 0, 2, false}, {"y", -1, 1, true}}, At: Nodes, Exact: parse(t, "log(x)"), Where: parse(t, "x > 0 && y < 0")}
	got := measured(t, f, Row{Mesh: stored(t, f, true, func(x, _ []float64) float64 { return math.Log(x[0]) - x[0] }, 2, 4)}).Errors
	// The points that count are x = 1 and 2 at y = −1 and −½, and each stands for 1 × ½.
	for i, want := range []float64{3, math.Sqrt(5), 2} {
		if math.Abs(got[i][0]-want) > 1e-14 {
			t.Errorf("norm %d is %g, want %g", i, got[i][0], want)
		}
	}
}

func TestMeansAreRightAcrossJumpsAndKinks(t *testing.T) {
	const offBy = 1e-7
	for exact, integral := range map[string]func(x float64) float64{
		"x < 0.3001 ? 1 : 0":   func(x float64) float64 { return min(x, 0.3001) },
		"x < 0.5 ? 1 : 0":      func(x float64) float64 { return min(x, 0.5) },
		"abs(x - 0.43)":        func(x float64) float64 { return (x - 0.43) * math.Abs(x-0.43) / 2 },
		"sqrt(x)":              func(x float64) float64 { return x * math.Sqrt(x) * 2 / 3 },
		"tanh(300*(x - 0.52))": func(x float64) float64 { return math.Log(math.Cosh(300*(x-0.52))) / 300 },
	} {
		for _, axes := range []string{"x", "xy"} {
			f := &Field{Axes: unitAxes(axes), At: Averages, Exact: parse(t, exact)}
			mean := func(x, dx []float64) float64 { return (integral(x[0]+dx[0]/2)-integral(x[0]-dx[0]/2))/dx[0] + offBy }
			got := measured(t, f, Row{Mesh: stored(t, f, false, mean, []int{10, 2}[:len(axes)]...)})
			if !(math.Abs(got.Errors[0][0]/offBy-1) < 1e-4 && math.Abs(got.Errors[2][0]/offBy-1) < 1e-4) || got.Warnings != nil {
				t.Errorf("%s on %s: got %v, %v", exact, axes, got.Errors, got.Warnings)
			}
		}
	}
}

// With 0 stored, L1 is the area of the disc.
func TestMeansAreRightAcrossACurvedJump(t *testing.T) {
	f := &Field{Axes: unitAxes("xy"), At: Averages, Exact: parse(t, "hypot(x - 0.5, y - 0.47) < 0.31")}
	got := measured(t, f, Row{Mesh: stored(t, f, false, func(_, _ []float64) float64 { return 0 }, 5, 5)})
	if want := math.Pi * 0.31 * 0.31; math.Abs(got.Errors[0][0]/want-1) > 1e-4 {
		t.Errorf("got %g, want %g", got.Errors[0][0], want)
	}
}

// Where the error vanishes the means must be known to round-off, which a fixed rule does not give on so coarse a mesh.
func TestSmoothMeansAreRightToRoundOff(t *testing.T) {
	f := &Field{Axes: unitAxes("xyz"), At: Averages, Exact: parse(t, "sin(2*pi*x + 1) * sin(2*pi*y + 1) * sin(2*pi*z + 1)")}
	got := measured(t, f, Row{Mesh: stored(t, f, false, func(x, dx []float64) float64 { return wave(Averages, x, dx) }, 12, 12, 12)})
	if !(got.Errors[2][0] < 1e-12) || got.Warnings != nil {
		t.Errorf("got %v, %v", got.Errors, got.Warnings)
	}
}

func TestMeansThatStayInDoubtAreFlagged(t *testing.T) {
	defer func(rough, fine goal) { roughGoal, fineGoal = rough, fine }(roughGoal, fineGoal)
	roughGoal.evaluations, fineGoal.evaluations = 5, 5
	f := &Field{Axes: unitAxes("x"), At: Averages, Exact: parse(t, "x < 0.3")}
	for stored, flagged := range map[string]bool{"0.6 0": true, "5 5": false} {
		got := measured(t, f, Row{Mesh: &Mesh{Cells: []int{2}, Path: write(t, "u", []byte(stored))}}).Warnings
		if (len(got) == 1 && got[0].Name == warning.CellMeans) != flagged {
			t.Errorf("%q: got %v", stored, got)
		}
	}
}

func TestALayoutThatGivesAHigherOrderIsNamed(t *testing.T) {
	fourth := func(at Placement, shift float64) func(x, dx []float64) float64 {
		return func(x, dx []float64) float64 {
			return wave(at, []float64{x[0] + shift*dx[0]}, dx) + math.Pow(dx[0], 4)
		}
	}
	for _, c := range []struct {
		axes, exact string
		at          Placement
		value       func(x, dx []float64) float64
		want        string
	}{
		{"x", "sin(2*pi*x + 1)", Centres, fourth(Averages, 0), `at = "averages"`},
		{"x", "sin(2*pi*x + 1)", Centres, func(x, dx []float64) float64 { return wave(Averages, x, dx) + 10*dx[0]*dx[0]*dx[0] }, `at = "averages"`},
		{"x", "", Averages, fourth(Centres, 0), `at = "centres"`},
		{"X", "", Nodes, fourth(Centres, 0.5), `at = "centres"`},
		{"X", "sin(2*pi*x + 1)", Averages, fourth(Nodes, -0.5), `at = "nodes"`},
		{"xy", "x*y*y", Nodes, func(x, dx []float64) float64 { return x[1]*x[0]*x[0] + dx[0]*dx[0] }, "opposite order"},
		{"X", "sin(2*pi*x + 1)", Averages, fourth(Averages, 0), ""},
		{"x", "0.3*x", Centres, func(x, _ []float64) float64 { return x[0] * 3 / 10 }, ""},
		// An error of order 2 that happens to be within 5% of the difference between a mean and a value.
		{"x", "sin(2*pi*x + 1)", Centres, func(x, dx []float64) float64 { return 1.05*wave(Averages, x, dx) - 0.05*wave(Centres, x, dx) }, ""},
	} {
		f := &Field{Axes: unitAxes(c.axes), At: c.at}
		var meshes []*Mesh
		for _, n := range []int{16, 32, 64} {
			meshes = append(meshes, stored(t, f, false, c.value, []int{n, n}[:len(c.axes)]...))
		}
		if c.exact != "" {
			f.Exact = parse(t, c.exact)
		}
		if got := fmt.Sprint(measured(t, f, successive(meshes...)...).Warnings); !strings.Contains(got, c.want) || (got == "[]") != (c.want == "") {
			t.Errorf("%s on %s against %q: got %s, want %q", c.at, c.axes, c.exact, got, c.want)
		}
	}
}

func successive(meshes ...*Mesh) (rows []Row) {
	for i := range meshes[1:] {
		rows = append(rows, Row{meshes[i], meshes[i+1]})
	}
	return rows
}

func TestANumberThatIsNotFiniteSpoilsTheRowsThatUseItsMesh(t *testing.T) {
	f := &Field{Name: "u", Axes: unitAxes("x"), At: Nodes}
	var meshes []*Mesh
	for _, cells := range []int{2, 4, 8, 16, 32} {
		meshes = append(meshes, stored(t, f, false, func(x, dx []float64) float64 {
			if cells == 8 && x[0] == 0.125 { // no node of a coarser mesh
				return math.NaN()
			}
			return dx[0]
		}, cells))
	}
	got, nan := measured(t, f, successive(meshes...)...), math.NaN()
	if slices.Compare(got.Errors[2], []float64{0.25, nan, nan, 1.0 / 32}) != 0 || !slices.Equal(got.Notes, []string{"u is not finite at x = 0.125 on the mesh h = 0.125."}) {
		t.Errorf("got %v, %q", got.Errors[2], got.Notes)
	}
	f.Where, meshes[4].Path = parse(t, "x > 0.2"), ""
	if got = measured(t, f, successive(meshes...)...); slices.Compare(got.Errors[2], []float64{0.25, 0.125, 0.0625, nan}) != 0 || got.Map.H != 0.125 {
		t.Errorf("away from it, and without the last run: got %v, and a map at %g", got.Errors[2], got.Map.H)
	}
}

func TestFaultyFormulasAreRefused(t *testing.T) {
	for _, c := range []struct {
		exact, where string
		want         error
	}{{"1/x", "1", ErrExact}, {"x", "x > 2", ErrWhere}, {"x", "log(x - 0.4) < 0", ErrWhere}} {
		f := &Field{Axes: unitAxes("x"), At: Nodes, Exact: parse(t, c.exact), Where: parse(t, c.where)}
		rows := []Row{{Mesh: stored(t, f, false, func(_, _ []float64) float64 { return 0 }, 4)}}
		if _, err := f.Measure(t.Context(), norm.All, rows); !errors.Is(err, c.want) {
			t.Errorf("%s where %s: got %v", c.exact, c.where, err)
		}
	}
}

func TestAnErrorAtTheRoundOffOfItsFileIsFlagged(t *testing.T) {
	f := &Field{Axes: unitAxes("x"), At: Nodes, Exact: parse(t, "exp(x)")}
	for data, flagged := range map[string]bool{
		string(npy("<f4", false, []int{2}, []float32{1, math.E})):        true,
		string(npy("<f4", false, []int{2}, []float32{1, math.E + 1e-4})): false,
		"1 2.71828":           true,
		"1 2.71928":           false,
		"1 2.718281828459046": false,
	} {
		got := measured(t, f, Row{Mesh: &Mesh{Cells: []int{1}, Path: write(t, "u", []byte(data))}}).Warnings
		if (len(got) == 1 && got[0].Name == warning.RoundOff) != flagged {
			t.Errorf("%q: got %v", data, got)
		}
	}
}

func TestTheMapKeepsTheWorstOfEachBlock(t *testing.T) {
	f := &Field{Name: "u", Axes: []Axis{{"x", 0, 200, true}, {"y", 0, 2, false}, {"z", 0, 150, true}}, At: Nodes, Exact: parse(t, "1"), Where: parse(t, "y < 2")}
	for _, fortran := range []bool{false, true} {
		m := measured(t, f, Row{Mesh: stored(t, f, fortran, func(x, _ []float64) float64 {
			return 1 + map[[3]float64]float64{{197, 1, 149}: -8, {196, 1, 3}: 5, {2, 0, 0}: 2, {9, 2, 9}: 99}[[3]float64(x)]
		}, 200, 2, 150)}).Map
		want := slices.Repeat([]float32{0, 0, float32(math.NaN())}, 100)
		want[3*1], want[3*98+1] = 0.25, -1
		if got := fmt.Sprint(m.Largest, m.At, m.Across, m.Axes[0].Nodes[98], m.Axes[1].Nodes); got != "8 [{x 197} {y 1} {z 149}] [z] 196.5 [0 1 2]" || slices.Compare(m.Relative, want) != 0 {
			t.Errorf("Fortran order %v: got %s, %v", fortran, got, m.Relative)
		}
	}
}
