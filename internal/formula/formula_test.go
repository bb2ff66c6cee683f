package formula

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
)

var scope = Names{"x": State(0), "y": State(1), "a": Control(0), "t": Time(), "μ": Const(7), "in": Const(2), "sum": Const(3)}

func mustParse(t testing.TB, text string) *Expr {
	t.Helper()
	e, err := Parse(text, scope)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

func TestMeaning(t *testing.T) {
	const x, y = 3.0, -2.0
	for text, want := range map[string]float64{
		"1/2": 0.5, "-x^2": -9, "2^3^2": 512, "2**-1": 0.5, "2^-1*x": 1.5, "x^-2/2": 1.0 / 18, "x - y - 1": 4, "12/x/2": 2, "010": 10,
		"x.^2 .* y": -18, "np.sin(np.pi/2)": 1, "ln(exp(x))": 3, "SQRT(4)*PI": 2 * math.Pi, "x²": 9, "x⁻¹": 1.0 / 3, "1.5D1": 15,
		"−x\u00a0·\u2009y": 6, "𝑥 + µ": 10, "in*sum": 6, "0 < x < 2": 0, "0 < x ≤ 3": 1, "x > 0 && y > 0 ? 1 : y != 2 ? 5 : 6": 5,
		"!(x > 0) || y < 0": 1, "y > 0 and log(y) > 0": 0, "max(1, x, 2)": 3, "clamp(y, -1, 1)": -1, "hypot(x, 4)": 5, "½*x": 1.5,
		"floor(y/3)*sign(y)": 1, "atan2(0, y)": math.Pi, "y^3": -8, "log10(1000)": 3, "99999999999999999999": 1e20, "x--y": 1, "x*-y^2": -12,
		"erf(1)": 0.8427007929497149, "!(y > 0)*5": 5, "10*!0/4": 2.5, "-!0*3": -3, "!x + 1": 1, "not y > 0": 1, "not x - 3": 1,
		"not x > 0 or y < 0": 1, "not not 0 < x < 4": 1, "max(not y > 0, 0)*2": 2, "not x < 0 ? 4 : 5": 4, "2*not(y > 0)*3": 6,
		"not (y > 0) and x > 0": 1, "(x > 0) == (y < 0)": 1, "x > 0 == 1": 1, "!(x > 0) == (y > 0)": 1,
	} {
		if got := mustParse(t, text).At([]float64{x, y}, nil, 0); !(math.Abs(got-want) <= 1e-14*math.Abs(want)) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestMistakesGetACure(t *testing.T) {
	for text, cure := range map[string]string{
		"2x": "did you mean 2*x?", "2(x+1)": "2*(", "x(1-x)": "x*(", "sin x": "sin(x)", "sinn(x)": `"sin"`, "X": `"x"`, "e^x": "exp(",
		"|x|": "abs(x)", "0,5*x": "point", "(x": "never closed", "x)": "no (", "x +": "ends in", "x > 0 ? 1": "needs its :", "": "empty",
		"x * / 2": `"/" is out of place`, "min(x)": "two or more", "1e999": "too large", "f = x": "right-hand side", "x ?: 1": "missing",
		"x > 1 == x < 2": "brackets", "x == y == 1": "brackets", "x != y <= 1": "brackets", "!x > 0": "brackets", "not(x > 0)*5": "brackets",
		"2*not x + 1": "brackets", "x²^3": "brackets", "x! + 1": "out of place", "x not y": "out of place", "not": "nothing to negate", "V[0]": "a name of its own",
		"(not)": "nothing to negate", "x // 2": "out of place", strings.Repeat("(", 600) + "x": "limit of 500", strings.Repeat("-", 50000) + "x": "limit",
	} {
		if _, err := Parse(text, scope); err == nil || !strings.Contains(err.Error(), cure) {
			t.Errorf("%.20s: got %v, want %q in the message", text, err, cure)
		}
	}
}

func TestStencilValues(t *testing.T) {
	stencil := Names{"V[-2]": Const(1), "V[0]": Const(10), "V[1]": Const(100), "erf": Const(1000)}
	if e, err := Parse("V[−2] + V[-0] + V [ +1 ] + erf + erf(0)", stencil); err != nil || !e.Is(1111) {
		t.Errorf("got %v and %v, want 1111", e, err)
	}
	for text, cure := range map[string]string{"V[5]": "too far", "V[i-1]": "whole number", "v[0]": "capital V", "2V[0]": "2*V[0]"} {
		if _, err := Parse(text, stencil); err == nil || !strings.Contains(err.Error(), cure) {
			t.Errorf("%s: got %v, want %q in the message", text, err, cure)
		}
	}
}

func TestFormulasShareOneLimit(t *testing.T) {
	var parser Parser
	half := "-x" + strings.Repeat("+x", MaxSymbols/4-1)
	for range 2 {
		if _, err := parser.Parse(half, scope); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := parser.Parse("x", scope); !errors.Is(err, errTooLong) {
		t.Errorf("one symbol past the limit gives %v", err)
	}
}

func TestGrowthByDifferentiationIsLimited(t *testing.T) {
	// Each quotient adds 2 operations, 3 to the first derivative and 7 or more to the second.
	e := State(0)
	for range MaxOperations / 8 {
		e = Div(e, Add(e, Const(2)))
	}
	if once, twice := e.CheckDerivatives(0), e.CheckDerivatives(States); once != nil || twice == nil {
		t.Errorf("one derivative gives %v, and two give %v", once, twice)
	}
}

func TestBoundsOfWavesAreTight(t *testing.T) {
	for text, want := range map[string]Interval{
		"sin(x)": {0, math.Sin(1)}, "cos(x - 0.25)": {math.Cos(0.75), 1}, "sin(2*x + 3)": {-1, math.Sin(3)}, "cos(7*x)": {-1, 1},
		"sin(1/x)": {-1, 1}, "tan(x)": {0, math.Tan(1)}, "tan(2*x)": anything,
	} {
		if got := mustParse(t, text).Bounds(Box{States: []Interval{{0, 1}}}); got != want {
			t.Errorf("%s lies in %v, want %v", text, got, want)
		}
	}
}

var everyOperation = []string{
	"x*y/(2 + t) - abs(x - y)", "sqrt(x + t)*exp(-y)", "log(x + 1)^2.5", "x^y + t", "sin(x*t) + cos(y) + tan(x)", "asin(x/2) + acos(y*x/2) + atan(x)",
	"sinh(x) + cosh(x*y) + tanh(x - t)", "atan2(x, y) + hypot(x, y + t)", "min(x, y + t) * max(x*x, t)", "x < y + t ? x^3 : -x", "floor(3*x) + sign(x - y)*x",
	"x", "y", "t", "2", "erf(x - y)", "(x <= y) + (x == y) + 1/x",
}

type goFunction func(x, a []float64, t float64) float64

func (f goFunction) At(x, a []float64, t float64) float64 { return f(x, a, t) }

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	for _, text := range everyOperation {
		e := mustParse(t, text)
		at := func(dx, dt float64) float64 { return e.At([]float64{0.41 + dx, 0.73}, nil, 0.2+dt) }
		for _, version := range []*Expr{e, Of(goFunction(e.At), 2)} {
			dx, dt := version.Derivative(State(0)), version.Derivative(Time())
			gotX, gotT := dx.At([]float64{0.41, 0.73}, nil, 0.2), dt.At([]float64{0.41, 0.73}, nil, 0.2)
			wantX, wantT := (at(h, 0)-at(-h, 0))/(2*h), (at(0, h)-at(0, -h))/(2*h)
			if !(math.Abs(gotX-wantX)+math.Abs(gotT-wantT) < 1e-7) {
				t.Errorf("%s: derivatives %v and %v, differences %v and %v", text, gotX, gotT, wantX, wantT)
			}
		}
	}
}

func TestDerivativesAtTheEdgeOfADomain(t *testing.T) {
	for text, want := range map[string]float64{
		"sqrt(max(x, 0))": 0, "max(x, 0)^0.3": 0, "acos(clamp(x, -1, 1))": 0, "sqrt((x > 0)*x)": 0, "y^(x + 4)": 0, "max(x, 0)^(x + 2.5)": 0,
		"x^max(x, 2)": -4, "sqrt(x + 2)": math.Inf(1), "sqrt(abs(x + 2))": math.NaN(),
	} {
		if got := mustParse(t, text).Derivative(State(0)).At([]float64{-2, 0}, nil, 0); !near(got, want, 0) {
			t.Errorf("the derivative of %s at x = -2, y = 0 is %v, want %v", text, got, want)
		}
	}
}

func TestReciprocalsLeaveTestsAndEdgesExact(t *testing.T) {
	// 49·(1/49) is not 1.
	for text, want := range map[string]string{
		"sin(x*t/49) + 7*(y + t)/6": "sin(x*t*(1/49)) + 7*(1/6)*(y + t)", "x/(1 + t)/y": "x*(1/(1 + t))/y",
		"(x + t)/49 < 1 ? (y + t)/3 : t/3":                      "(x + t)/49 < 1 ? (y + t)*(1/3) : t/3",
		"floor(x/t) + sqrt(y/t - 1) + y/((x + t)/49 - 1) + x/t": "floor(x/t) + sqrt(y/t - 1) + y/((x + t)/49 - 1) + x/t",
		"x/49 + t": "x/49 + t",
	} {
		if WithReciprocals(mustParse(t, text))[0].Key != mustParse(t, want).Key {
			t.Errorf("%s does not become %s", text, want)
		}
	}
}

func spread(n int) (nodes []float64) {
	for i := range n {
		nodes = append(nodes, (float64(i)+0.5)/float64(n))
	}
	return nodes
}

// checkRows holds the row evaluators and the bounds to the value at each point.
func checkRows(t *testing.T, text string, e *Expr, lattice Lattice) {
	const time = 0.3
	bound, once := make([]float64, lattice.Size()), make([]float64, lattice.Size())
	Bind(lattice, 2, e).fill(2, time, [][]float64{bound}, lattice.rowLength())
	Tabulate(lattice, 2, time, []*Expr{e}, [][]float64{once})
	bounds := e.Bounds(Box{States: []Interval{{0, 1}, {0, 1}}, Time: Interval{0, 1}})
	for i := range bound {
		want := e.At(lattice.Point(lattice.Node(i)), nil, time)
		if want-want != 0 {
			continue
		}
		if bound[i] != want || once[i] != want {
			t.Fatalf("%s at node %d: rows give %v and %v, the point %v", text, i, bound[i], once[i], want)
		}
		if slack := 1e-9 * math.Abs(want); want < bounds.Lo-slack || want > bounds.Hi+slack {
			t.Fatalf("%s takes %v, outside its bounds %v", text, want, bounds)
		}
	}
}

func TestBundlesEqualPoints(t *testing.T) {
	x, y, z := State(0), State(1), State(2)
	outputs := []*Expr{x, y, z, Add(x, y), Sub(x, z), Div(y, z), Add(x, Div(y, z))}
	for _, shape := range [][2]int{{1, 5}, {7, 1}, {31, 40}, {17, 65}, {9, 72}} {
		bundles, nodes := Lattice{{0, spread(2)}, {1, spread(shape[0])}, {2, spread(shape[1])}}.Bundles(), 0
		rows := Bind(bundles.Lattice, 1, outputs...).NewRows()
		for piece := range bundles.Pieces() {
			start, offset, n := bundles.Piece(piece)
			for output, row := range rows.Evaluate(nil, &start, n) {
				for i := range n {
					if want := outputs[output].At(bundles.Point(bundles.Node(nodes+i)), nil, 0); kernel.At(row, i) != want {
						t.Fatalf("%v, output %d, node %d: got %v, want %v", shape, output, offset+i, kernel.At(row, i), want)
					}
				}
			}
			nodes += n
		}
		if nodes != bundles.Size() {
			t.Errorf("%v: the pieces hold %d nodes", shape, nodes)
		}
	}
}

func TestRowsEqualPoints(t *testing.T) {
	for _, set := range kernel.Available() {
		before := kernel.Use(set)
		for _, text := range everyOperation {
			checkRows(t, text, mustParse(t, text), Lattice{{0, spread(3)}, {1, spread(MaxRow + 5)}})
			checkRows(t, text, mustParse(t, text), Lattice{{1, spread(4)}, {0, spread(7)}})
		}
		kernel.Use(before)
	}
}

func TestALongChainOfFunctionsGivesTheSameBits(t *testing.T) {
	e := State(0)
	for range mostInlined {
		e = Apply(OpHypot, Apply(OpSin, e), State(1))
	}
	checkRows(t, "the chain", e, Lattice{{0, spread(2)}, {1, spread(40)}})
}

func TestPartsAreEvaluatedOncePerMeshOrLevel(t *testing.T) {
	var ofX, ofT int
	space := CallOn(func(x []float64) float64 { ofX++; return x[0] }, State(0))
	clock := CallOn(func(t []float64) float64 { ofT++; return t[0] }, Time())
	lattice := Lattice{{0, spread(5)}, {1, spread(9)}}
	program := Bind(lattice, 1, Add(Mul(Mul(space, clock), State(1)), space))
	for level := range 3 {
		program.fill(1, float64(level), [][]float64{make([]float64, lattice.Size())}, lattice.rowLength())
	}
	if ofX != 5 || ofT != 3 {
		t.Errorf("%d evaluations for 5 values of x, and %d for 3 levels", ofX, ofT)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range append(everyOperation, "np.sin(2x)", "x² ≤ 1 ? −1 : !y", "((x)") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := Parse(text, scope)
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("the message is not one line: %v", err)
			}
			return
		}
		e.Derivative(State(0)).At([]float64{1, 2}, []float64{3}, 4)
		// The sign of a zero, which atan2 and division reveal, is not part of a formula's meaning.
		if lower := strings.ToLower(Normalise(text)); e.Uses&Controls == 0 && !strings.Contains(lower, "min") && !strings.Contains(lower, "max") {
			checkRows(t, text, e, Lattice{{0, spread(2)}, {1, spread(5)}})
		}
	})
}
