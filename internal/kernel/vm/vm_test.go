package vm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
)

type function struct {
	name   string
	vector func(x, y *Value) *Value
	scalar func(x, y float64) float64
}

func ofOne(name string, vector func(*Value) *Value, scalar func(float64) float64) function {
	return function{name, func(x, _ *Value) *Value { return vector(x) }, func(x, _ float64) float64 { return scalar(x) }}
}

func functions() []function {
	all := []function{
		ofOne("exp", (*Value).Exp, math.Exp), ofOne("log", (*Value).Log, math.Log), ofOne("sin", (*Value).Sin, math.Sin),
		ofOne("cos", (*Value).Cos, math.Cos), ofOne("tanh", (*Value).Tanh, math.Tanh), ofOne("atan", (*Value).Atan, math.Atan),
		ofOne("tan", (*Value).Tan, math.Tan), ofOne("asin", (*Value).Asin, math.Asin), ofOne("acos", (*Value).Acos, math.Acos),
		ofOne("sinh", (*Value).Sinh, math.Sinh), ofOne("cosh", (*Value).Cosh, math.Cosh),
		ofOne("floor", (*Value).Floor, math.Floor), {"hypot", (*Value).Hypot, math.Hypot}, {"pow", (*Value).Pow, math.Pow},
		{"atan2", (*Value).Atan2, func(y, x float64) float64 { return math.Copysign(math.Atan2(y, x), y) }}, // math loses the sign if y/x underflows
	}
	for _, p := range []float64{1.5, 1.0 / 3, 0.75, -0.5, -2.7, 9, -12, 301, 1e10, math.Inf(1), math.NaN()} {
		all = append(all, ofOne(fmt.Sprint("x^", p), func(x *Value) *Value { return x.Pow(x.number(p)) }, func(x float64) float64 { return math.Pow(x, p) }))
	}
	return all
}

func (f function) machine(set kernel.Set) *Machine {
	var g Graph
	return g.Compile(f.vector(g.Input(false), g.Input(false))).NewMachine(set)
}

// arguments pairs every two awkward numbers, and goes on with random ones of every size.
func arguments() (x, y []float64) {
	var awkward []float64
	for _, a := range []float64{
		0, 5e-324, 0x1p-1022, 1e-160, 0.5, 0.625, 0.66, 0.7, math.Sqrt2 / 2, math.Pi / 4, 1, 2, 3, math.Pi, 21, 31.6, 44, 45,
		708, 709.5, 745, 746, 1 << 29, 1e160, math.MaxFloat64, math.Inf(1), math.NaN(),
	} {
		awkward = append(awkward, a, -a)
	}
	for _, a := range awkward {
		x, y = append(x, slices.Repeat([]float64{a}, len(awkward))...), append(y, awkward...)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, spread := range []float64{1, 3, 30, 700} {
		for range 10_000 {
			x = append(x, random.NormFloat64()*math.Exp(spread*(2*random.Float64()-1)))
			y = append(y, random.NormFloat64()*math.Exp(spread*(2*random.Float64()-1)))
		}
	}
	return x, y
}

func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestFunctionsGiveTheBitsOfMath(t *testing.T) {
	x, y := arguments()
	for _, set := range kernel.Available()[1:] {
		for _, f := range functions() {
			out := make([][]float64, 1)
			f.machine(set).Run(out, [][]float64{x, y}, len(x))
			for i, got := range out[0] {
				if want := f.scalar(x[i], y[i]); !same(got, want) {
					t.Errorf("%s in %v at %v, %v gives %v, want %v", f.name, set, x[i], y[i], got, want)
					break
				}
			}
		}
	}
}

func TestOrdinaryArgumentsStayInAssembly(t *testing.T) {
	for _, set := range kernel.Available()[1:] {
		for _, f := range functions()[:22] {
			m := f.machine(set)
			for i := range m.program.calls {
				m.program.calls[i].f = func(args []float64) float64 { t.Errorf("%s of %v falls back to Go", f.name, args); return 0 }
			}
			m.Run(make([][]float64, 1), [][]float64{{1e-5, 0.3, 1, 7, 500}, {2, -0.7, 3, 11.6, 0}}, 5)
		}
	}
}

func TestGoFunctionsAreCalledOnceForEachNode(t *testing.T) {
	for _, set := range kernel.Available()[1:] {
		var g Graph
		calls := 0
		sum := func(args []float64) float64 { calls++; return args[0] + args[1] }
		x, c := g.Input(false), g.Input(true)
		twice := g.Call(sum, c, c)
		m := g.Compile(g.Call(sum, x.Mul(x), twice).Sub(x), twice, x).NewMachine(set)
		for _, n := range []int{1, 31, 32, 33, 64, 200, 5} {
			row, out := make([]float64, n), make([][]float64, 3)
			for i := range row {
				row[i] = float64(i)
			}
			calls = 0
			m.Run(out, [][]float64{row, {3}}, n)
			if last := row[n-1]; calls != n+1 || len(out[0]) != n || out[0][n-1] != last*last+6-last || !slices.Equal(out[1], []float64{6}) || !slices.Equal(out[2], row) {
				t.Errorf("%v on %d nodes: %d calls give %v", set, n, calls, out)
			}
		}
	}
}

// BenchmarkFunctions reports the time of each function as a fraction of that of math.
func BenchmarkFunctions(b *testing.B) {
	const n = 512
	x, y, out := kernel.NewRow(n), kernel.NewRow(n), make([][]float64, 1)
	for i := range x {
		x[i], y[i] = 0.1+float64(i)/100, 2.3-float64(i)/200
	}
	for _, set := range kernel.Available()[1:] {
		for _, f := range functions()[:16] {
			b.Run(set.String()+"/"+f.name, func(b *testing.B) {
				m, in := f.machine(set), [][]float64{x, y}
				for b.Loop() {
					m.Run(out, in, n)
				}
				vector := b.Elapsed()
				b.StartTimer()
				for range b.N {
					for i := range x {
						out[0][i] = f.scalar(x[i], y[i])
					}
				}
				b.ReportMetric(float64(vector)/float64(b.Elapsed()-vector), "of-math")
			})
		}
	}
}
