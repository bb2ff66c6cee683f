package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
)

// A sample is a formula that was made together with its meaning, which so owes nothing to the reader.
type sample struct {
	text string
	// binding is how tightly the text holds together, by the manual's table of precedence.
	binding int
	at      func(x, y float64) float64
	// parts lists, for a whole formula, everything in it.
	parts []sample
}

func newSample(text string, binding int, at func(x, y float64) float64) sample {
	return sample{text: text, binding: binding, at: at}
}

func (s sample) hasPart(x, y float64, is func(float64) bool) bool {
	return slices.ContainsFunc(s.parts, func(part sample) bool { return is(part.at(x, y)) })
}

func notFinite(v float64) bool { return v-v != 0 }

// hangsOnAZero tells that the value may depend on the sign of a zero or on 0·NaN, which are no part of a formula's meaning.
func (s sample) hangsOnAZero(x, y float64) bool {
	return s.hasPart(x, y, func(v float64) bool { return v == 0 }) && (s.hasPart(x, y, notFinite) || strings.Contains(s.text, "atan2"))
}

const (
	conditional = iota
	disjunction
	conjunction
	wordNot
	comparison
	sum
	product
	prefix
	power
	atom
)

func (s sample) within(binding int) string {
	if s.binding < binding {
		return "(" + s.text + ")"
	}
	return s.text
}

func oneIf(holds bool, operands ...float64) float64 {
	for _, x := range operands {
		if math.IsNaN(x) {
			return x
		}
	}
	if holds {
		return 1
	}
	return 0
}

func choose(test, yes, no float64) float64 {
	if test == 0 {
		return no
	}
	if math.IsNaN(test) {
		return test
	}
	return yes
}

var sampleOperators = []struct {
	symbol               string
	binding, left, right int
	meaning              func(a, b float64) float64
}{
	{"+", sum, sum, product, func(a, b float64) float64 { return a + b }},
	{"-", sum, sum, product, func(a, b float64) float64 { return a - b }},
	{"*", product, product, prefix, func(a, b float64) float64 { return a * b }},
	{"/", product, product, prefix, func(a, b float64) float64 { return a / b }},
	{"^", power, atom, prefix, math.Pow},
	{"<", comparison, sum, sum, func(a, b float64) float64 { return oneIf(a < b, a, b) }},
	{"<=", comparison, sum, sum, func(a, b float64) float64 { return oneIf(a <= b, a, b) }},
	{">", comparison, sum, sum, func(a, b float64) float64 { return oneIf(a > b, a, b) }},
	{">=", comparison, sum, sum, func(a, b float64) float64 { return oneIf(a >= b, a, b) }},
	{"==", comparison, sum, sum, func(a, b float64) float64 { return oneIf(a == b, a, b) }},
	{"!=", comparison, sum, sum, func(a, b float64) float64 { return oneIf(a != b, a, b) }},
	{"&&", conjunction, conjunction, wordNot, func(a, b float64) float64 { return choose(a, oneIf(b != 0, b), 0) }},
	{"or", disjunction, disjunction, conjunction, func(a, b float64) float64 { return choose(a, 1, oneIf(b != 0, b)) }},
}

var sampleFunctions = []struct {
	name    string
	meaning any
}{
	{"abs", math.Abs}, {"sqrt", math.Sqrt}, {"exp", math.Exp}, {"log", math.Log}, {"log2", math.Log2}, {"log10", math.Log10}, {"erf", math.Erf},
	{"sin", math.Sin}, {"cos", math.Cos}, {"tan", math.Tan}, {"asin", math.Asin}, {"acos", math.Acos}, {"atan", math.Atan},
	{"sinh", math.Sinh}, {"cosh", math.Cosh}, {"tanh", math.Tanh}, {"floor", math.Floor},
	{"sign", func(a float64) float64 { return oneIf(a > 0, a) - oneIf(a < 0) }}, {"hypot", math.Hypot}, {"pow", math.Pow}, {"atan2", math.Atan2},
	{"min", func(a, b float64) float64 { return min(a, b) }}, {"max", func(a, b float64) float64 { return max(a, b) }},
}

type sampler struct {
	*rand.Rand
	// made lets parts recur, as those named under [let] do.
	made []sample
}

func (r *sampler) leaf() sample {
	switch c := []float64{0, 1, 2, 3, 0.5, 0.3, 1.7}[r.IntN(7)]; r.IntN(3) {
	case 0:
		return newSample("x", atom, func(x, _ float64) float64 { return x })
	case 1:
		return newSample("y", atom, func(_, y float64) float64 { return y })
	default:
		return newSample(fmt.Sprint(c), atom, func(_, _ float64) float64 { return c })
	}
}

func (r *sampler) sample(depth int) sample {
	if len(r.made) > 0 && r.IntN(8) == 0 {
		return r.made[r.IntN(len(r.made))]
	}
	s := r.leaf()
	if depth > 0 && r.IntN(8) > 0 {
		s = r.operation(func() sample { return r.sample(depth - 1) })
	}
	r.made = append(r.made, s)
	return s
}

func (r *sampler) operation(operand func() sample) sample {
	a := operand()
	ofOne := func(text string, binding int, f func(float64) float64) sample {
		return newSample(text, binding, func(x, y float64) float64 { return f(a.at(x, y)) })
	}
	ofTwo := func(b sample, text string, binding int, f func(a, b float64) float64) sample {
		return newSample(text, binding, func(x, y float64) float64 { return f(a.at(x, y), b.at(x, y)) })
	}
	negate := func(a float64) float64 { return oneIf(a == 0, a) }
	switch kind := r.IntN(24); {
	case kind < 2:
		return ofOne("-"+a.within(prefix), prefix, func(a float64) float64 { return -a })
	case kind == 2:
		return ofOne("!"+a.within(prefix), prefix, negate)
	case kind == 3:
		return ofOne("not "+a.within(wordNot), wordNot, negate)
	case kind == 4:
		b, c := operand(), operand()
		return newSample(a.within(disjunction)+" ? "+b.text+" : "+c.text, conditional,
			func(x, y float64) float64 { return choose(a.at(x, y), b.at(x, y), c.at(x, y)) })
	case kind == 5:
		b, c := operand(), operand()
		return newSample("clamp("+a.text+", "+b.text+", "+c.text+")", atom,
			func(x, y float64) float64 { return min(max(a.at(x, y), b.at(x, y)), c.at(x, y)) })
	case kind < 12:
		f := sampleFunctions[r.IntN(len(sampleFunctions))]
		if meaning, ok := f.meaning.(func(float64) float64); ok {
			return ofOne(f.name+"("+a.text+")", atom, meaning)
		}
		b := operand()
		return ofTwo(b, f.name+"("+a.text+", "+b.text+")", atom, f.meaning.(func(a, b float64) float64))
	}
	o, b := sampleOperators[r.IntN([]int{4, 5, len(sampleOperators)}[r.IntN(3)])], operand()
	return ofTwo(b, a.within(o.left)+" "+o.symbol+" "+b.within(o.right), o.binding, o.meaning)
}

// forSamples reads seeded random formulas, and skips those for which the reader asks for brackets.
func forSamples(t *testing.T, count, depth int, check func(s sample, e *Expr, r *rand.Rand)) {
	read := 0
	for seed := range count {
		r := &sampler{Rand: rand.New(rand.NewPCG(uint64(seed), uint64(depth)))}
		s := r.sample(depth)
		s.parts = r.made
		if e, err := Parse(s.text, scope); err == nil {
			read++
			check(s, e, r.Rand)
		} else if !strings.Contains(err.Error(), "add brackets") || !strings.Contains(s.text, "!") && !strings.Contains(s.text, "not") {
			t.Errorf("%s: %v", s.text, err)
		}
	}
	if read < count*3/4 {
		t.Errorf("only %d formulas of %d were read", read, count)
	}
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*(1+math.Abs(want)) && !math.IsInf(want, 0) || math.IsNaN(got) && math.IsNaN(want)
}

func TestRandomFormulasHaveTheirMeaning(t *testing.T) {
	forSamples(t, 4000, 3, func(s sample, e *Expr, r *rand.Rand) {
		x, y := r.NormFloat64(), r.NormFloat64()
		got, want := e.At([]float64{x, y}, nil, 0), s.at(x, y)
		equalBranches := math.IsNaN(want) && (strings.Contains(s.text, "?") || strings.Contains(s.text, " or "))
		if !near(got, want, 1e-9) && !s.hangsOnAZero(x, y) && !equalBranches {
			t.Errorf("%s at %v, %v is %v, want %v", s.text, x, y, got, want)
		}
	})
}

func TestRandomDerivativesMatchDifferences(t *testing.T) {
	forSamples(t, 4000, 3, func(s sample, e *Expr, r *rand.Rand) {
		const h = 1e-6
		x, y := r.NormFloat64(), r.NormFloat64()
		left, right := (s.at(x, y)-s.at(x-h, y))/h, (s.at(x+h, y)-s.at(x, y))/h
		if smooth := math.Abs(left-right) < 1e-4 && math.Abs(s.at(x, y)) < 1e3 && !s.hasPart(x, y, notFinite); smooth && !s.hangsOnAZero(x, y) {
			// The slope of sqrt(x - x) or asin(x/x) is 0·∞, as it is at a cusp.
			got := e.Derivative(State(0)).At([]float64{x, y}, nil, 0)
			cusp := math.IsNaN(got) && s.hasPart(x, y, func(v float64) bool { return v == 0 || math.Abs(v) == 1 })
			if !near(got, (left+right)/2, 1e-4) && !cusp {
				t.Errorf("the derivative of %s at %v, %v is %v, want %v", s.text, x, y, got, right)
			}
		}
	})
}

func TestRandomRowsEqualPoints(t *testing.T) {
	forSamples(t, 600, 5, func(s sample, e *Expr, r *rand.Rand) {
		n := 1 + r.IntN(80)
		var rows [2][]float64
		for k := range rows {
			for range []int{1, n, n}[r.IntN(3)] {
				rows[k] = append(rows[k], r.NormFloat64())
			}
		}
		tape := Compile(IsVariable, append([]*Expr{e}, e.Args...)...)
		bounds := e.Bounds(Box{States: []Interval{{-9, 9}, {-9, 9}}})
		for _, set := range kernel.Available() {
			before := kernel.Use(set)
			m := tape.NewMachine()
			for i, leaf := range tape.Leaves {
				m.Leaves[i] = rows[leaf.Index()]
			}
			outputs := m.Run(n)
			kernel.Use(before)
			for i := range n {
				x, y := kernel.At(rows[0], i), kernel.At(rows[1], i)
				for j, want := range tape.at([]float64{x, y}, nil, 0) {
					if got := kernel.At(outputs[j], i); !near(got, want, 0) && !s.hangsOnAZero(x, y) {
						t.Errorf("%s in %v: output %d at node %d of %d is %v, and %v at a point", s.text, set, j, i, n, got, want)
						return
					}
				}
				if v := kernel.At(outputs[0], i); v-v == 0 && (v < bounds.Lo-1e-9*math.Abs(v) || v > bounds.Hi+1e-9*math.Abs(v)) {
					t.Errorf("%s takes %v, outside its bounds %v", s.text, v, bounds)
					return
				}
			}
		}
	})
}
