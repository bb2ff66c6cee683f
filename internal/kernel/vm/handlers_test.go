package vm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
)

type meaning struct {
	op        op
	arguments int
	of        func(a, b, c, d float64) float64
}

func ofBits(op op, f func(a, b uint64) uint64) meaning {
	return meaning{op, 2, func(a, b, _, _ float64) float64 {
		return math.Float64frombits(f(math.Float64bits(a), math.Float64bits(b)))
	}}
}

func choice(test bool, yes, no float64, compared ...float64) float64 {
	for _, x := range compared {
		if math.IsNaN(x) {
			return x
		}
	}
	if test {
		return yes
	}
	return no
}

// The conversions keep the compiler from fusing a product into a sum.
var meanings = []meaning{
	{opCopy, 1, func(a, _, _, _ float64) float64 { return a }},
	{opSqrt, 1, func(a, _, _, _ float64) float64 { return math.Sqrt(a) }},
	{opFloor, 1, func(a, _, _, _ float64) float64 { return math.Floor(a) }},
	{opAdd, 2, func(a, b, _, _ float64) float64 { return a + b }},
	{opSub, 2, func(a, b, _, _ float64) float64 { return a - b }},
	{opMul, 2, func(a, b, _, _ float64) float64 { return a * b }},
	{opDiv, 2, func(a, b, _, _ float64) float64 { return a / b }},
	{opMin, 2, func(a, b, _, _ float64) float64 { return choice(a < b, a, b, a, b) }},
	{opMax, 2, func(a, b, _, _ float64) float64 { return choice(a > b, a, b, a, b) }},
	ofBits(opAnd, func(a, b uint64) uint64 { return a & b }),
	ofBits(opOr, func(a, b uint64) uint64 { return a | b }),
	ofBits(opXor, func(a, b uint64) uint64 { return a ^ b }),
	ofBits(opShiftLeft, func(a, b uint64) uint64 { return a << b }),
	ofBits(opShiftRight, func(a, b uint64) uint64 { return a >> b }),
	{opFMA, 3, func(a, b, c, _ float64) float64 { return math.FMA(a, b, c) }},
	{opMulAdd, 3, func(a, b, c, _ float64) float64 { return float64(a*b) + c }},
	{opMulSub, 3, func(a, b, c, _ float64) float64 { return float64(a*b) - c }},
	{opMulSubFrom, 3, func(a, b, c, _ float64) float64 { return c - float64(a*b) }},
	{opMulMul, 3, func(a, b, c, _ float64) float64 { return a * b * c }},
	{opAddAdd, 3, func(a, b, c, _ float64) float64 { return a + b + c }},
	{opAddMul, 3, func(a, b, c, _ float64) float64 { return (a + b) * c }},
	{opSubMul, 3, func(a, b, c, _ float64) float64 { return (a - b) * c }},
	{opClamp, 3, func(a, b, c, _ float64) float64 {
		raised := choice(a > b, a, b, a, b)
		return choice(raised < c, raised, c, raised, c)
	}},
	{opIfSigned, 3, func(a, b, c, _ float64) float64 { return choice(math.Signbit(a), b, c) }},
	{opIfLess, 4, func(a, b, c, d float64) float64 { return choice(a < b, c, d, a, b) }},
	{opIfEqual, 4, func(a, b, c, d float64) float64 { return choice(a == b, c, d, a, b) }},
}

// Each operation has a handler for every way to take its arguments from the accumulator, a row or a single number.
func TestEveryHandlerHasItsMeaning(t *testing.T) {
	const n = 150
	random := rand.New(rand.NewPCG(3, 4))
	number := func() float64 {
		return []float64{0, 1, math.Inf(1), math.NaN(), math.Float64frombits(7), random.NormFloat64(), -random.ExpFloat64()}[random.IntN(7)]
	}
	for _, set := range kernel.Available()[1:] {
		for _, m := range meanings {
			for placing := range int(math.Pow(float64(places), float64(m.arguments))) {
				var g Graph
				held, inputs := apply(opCopy, g.Input(false)), [][]float64{make([]float64, n)}
				var args []*Value
				rows := [4][]float64{kernel.Zero, kernel.Zero, kernel.Zero, kernel.Zero}
				for i, rest := 0, place(placing); i < m.arguments; i, rest = i+1, rest/places {
					switch rest % places {
					case inAccumulator:
						args, rows[i] = append(args, held), inputs[0]
						continue
					case inBlock:
						rows[i] = make([]float64, n)
					default:
						rows[i] = make([]float64, 1)
					}
					args, inputs = append(args, g.Input(len(rows[i]) == 1)), append(inputs, rows[i])
				}
				machine, out := g.Compile(apply(m.op, args...)).NewMachine(set), make([][]float64, 1)
				for range 8 {
					for _, row := range inputs {
						for i := range row {
							row[i] = number()
						}
					}
					machine.Run(out, inputs, n)
					for i := range n {
						a, b, c, d := kernel.At(rows[0], i), kernel.At(rows[1], i), kernel.At(rows[2], i), kernel.At(rows[3], i)
						if got, want := kernel.At(out[0], i), m.of(a, b, c, d); !same(got, want) {
							t.Fatalf("handler %d + %d in %v of %v, %v, %v, %v gives %v, want %v", m.op, placing, set, a, b, c, d, got, want)
						}
					}
				}
			}
		}
	}
}
