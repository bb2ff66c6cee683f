package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type kernelCase struct {
	name string
	call func(*source)
}

// source makes a kernel's arguments. Inputs lie between NaNs and outputs between guards.
type source struct {
	random  *rand.Rand
	n       int
	outputs [][]float64
}

const (
	margin = 9
	guard  = 12345.0
)

func (s *source) output() []float64 {
	s.outputs = append(s.outputs, slices.Repeat([]float64{guard}, s.n+2*margin))
	return s.outputs[len(s.outputs)-1][margin : margin+s.n]
}

func (s *source) scalar() float64 { return 2*s.random.Float64() - 1 }

func (s *source) numbers(n int) []float64 {
	row := slices.Repeat([]float64{math.NaN()}, n+2*margin)[margin : margin+n]
	for i := range row {
		if row[i] = s.scalar(); s.random.IntN(8) == 0 {
			row[i] = 0
		}
	}
	return row
}

func (s *source) row() []float64 { return s.numbers(s.n) }

func (s *source) flex() []float64 {
	if s.random.IntN(2) == 0 {
		return s.numbers(1)
	}
	return s.row()
}

func (c kernelCase) run(set Set, n int) []float64 {
	defer Use(Use(set))
	s := &source{random: rand.New(rand.NewPCG(1, uint64(n))), n: n}
	c.call(s)
	return slices.Concat(s.outputs...)
}

func TestAssemblyEqualsPlainGo(t *testing.T) {
	t.Log("instruction sets:", Available())
	for _, set := range Available()[1:] {
		for _, c := range allKernels {
			for n := range 40 {
				want, got := c.run(Go, n), c.run(set, n)
				for i := range want {
					same := got[i] == want[i] || math.IsNaN(got[i]) && math.IsNaN(want[i])
					if !same && !(math.Abs(got[i]-want[i]) < 1e-13) {
						t.Fatalf("%s in %v, %d nodes: [%d] = %v, plain Go has %v", c.name, set, n, i-margin, got[i], want[i])
					}
				}
			}
		}
	}
}

func TestOverlappingRowsGiveTheBitsOfSeparateOnes(t *testing.T) {
	for _, set := range Available() {
		before := Use(set)
		for n := range 40 {
			s := &source{random: rand.New(rand.NewPCG(2, uint64(n))), n: n}
			wide, base, up, down := s.numbers(n+2), s.flex(), s.row(), s.row()
			stop, limit, weight := s.row(), s.flex(), s.row()
			for _, view := range []func([]float64) []float64{slices.Clip[[]float64], slices.Clone[[]float64]} {
				left, v, right := view(wide[:n]), view(wide[1:n+1]), view(wide[2:])
				Linear1(s.output(), wide[1:], base, v, left, right, 0.1, -0.3)
				Quadratic2(s.output(), wide[1:], base, v, up, down, 0.5, 0.2, left, right, 0.7, 0.3)
				Steered2(s.output(), wide[1:], base, v, up, down, stop, limit, weight, left, right, weight, stop, limit)
			}
			if !slices.Equal(slices.Concat(s.outputs[:3]...), slices.Concat(s.outputs[3:]...)) {
				t.Errorf("%v differs on %d nodes", set, n)
			}
		}
		Use(before)
	}
}

// The rows have slopes that are equal, or equal to the toll, up to round-off or up to a little more than the tie rule allows.
func TestEvenArgminsFollowTheGeneralTieRule(t *testing.T) {
	const perDx, gain, r, l, hi = 10.0, 0.7, 1.3, 0.4, 2.0
	var left, right []float64
	for _, descent := range []float64{-1, 0, 0.01, l / gain / perDx, 0.3, 50} {
		for _, a := range []float64{-1, 0, 0.5, 1 - 1e-8, 1 - 1e-12, 1, 1 + 1e-12, 1 + 1e-8} {
			left, right = append(left, -descent, -a*descent), append(right, -a*descent, -descent)
		}
	}
	v, got, want := make([]float64, len(left)), make([]float64, len(left)), make([]float64, len(left))
	check := func(name string, r, l float64) {
		ArgminConvex(want, v, left, right, perDx, Zero, []float64{gain}, []float64{r}, Zero, []float64{l}, Zero, -hi, hi)
		for i := range want {
			if !(math.Abs(got[i]-want[i]) <= 1e-10*math.Abs(want[i])) {
				t.Errorf("%s in %v between %v and %v gives %v, want %v", name, active, left[i], right[i], got[i], want[i])
			}
		}
	}
	for _, set := range Available() {
		before := Use(set)
		ArgminQuadratic(got, v, left, right, gain*perDx/(2*r), -hi, hi)
		check("ArgminQuadratic", r, 0)
		ArgminLinear(got, v, left, right, l/gain/perDx, -hi, hi)
		check("ArgminLinear", 0, l)
		Use(before)
	}
}

// Saved work from one instruction set is served to the other.
func TestTheVectorSetsAgreeToTheBit(t *testing.T) {
	if !slices.Contains(Available(), AVX512) {
		t.Skip("this processor has no AVX-512")
	}
	for _, c := range allKernels {
		if !slices.EqualFunc(c.run(AVX2, 37), c.run(AVX512, 37), func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("%s differs", c.name)
		}
	}
}

func TestNaNSpreadsThroughFormulaKernels(t *testing.T) {
	nan, one := []float64{math.NaN()}, []float64{1}
	choose := func(out, a, b []float64) { Select(out, a, b, b) }
	for _, set := range Available() {
		before := Use(set)
		for i, kernel := range []func(out, a, b []float64){Min, Max, Less, LessEqual, Equal, choose} {
			out := make([]float64, 2)
			kernel(out[:1], nan, one)
			kernel(out[1:], one, nan)
			if !math.IsNaN(out[0]) || !math.IsNaN(out[1]) {
				t.Errorf("kernel %d in %v gives %v", i, set, out)
			}
		}
		Use(before)
	}
}

func TestFirstNonFinite(t *testing.T) {
	if i := FirstNonFinite([]float64{math.MaxFloat64, math.MaxFloat64}); i != -1 {
		t.Errorf("a sum that overflows was blamed on index %d", i)
	}
	if i := FirstNonFinite([]float64{1, math.Inf(-1), math.NaN()}); i != 1 {
		t.Errorf("got %d, want 1", i)
	}
}

func TestUnknownInstructionSetIsRefused(t *testing.T) {
	if _, err := choose("sse9"); err == nil {
		t.Error("sse9 was accepted")
	}
}
