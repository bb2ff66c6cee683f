package formula

import (
	"math"
	"math/bits"
)

var unaryFunctions = [opCount]func(float64) float64{
	OpAbs: math.Abs, OpSqrt: math.Sqrt, OpSign: sign, OpFloor: math.Floor, OpExp: math.Exp, OpLog: math.Log,
	OpSin: math.Sin, OpCos: math.Cos, OpTan: math.Tan, OpAsin: math.Asin, OpAcos: math.Acos, OpAtan: math.Atan,
	OpSinh: math.Sinh, OpCosh: math.Cosh, OpTanh: math.Tanh, OpErf: math.Erf,
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

// apply is the meaning of every operation but a call.
func (op Op) apply(a, b, c float64) float64 {
	truth := func(holds bool) float64 {
		switch {
		case holds:
			return 1
		case math.IsNaN(a) || math.IsNaN(b):
			return math.NaN()
		}
		return 0
	}
	switch op {
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv:
		return a / b
	case OpMin:
		return min(a, b)
	case OpMax:
		return max(a, b)
	case OpLess:
		return truth(a < b)
	case OpLessEqual:
		return truth(a <= b)
	case OpEqual:
		return truth(a == b)
	case OpPow:
		return math.Pow(a, b)
	case OpAtan2:
		return math.Atan2(a, b)
	case OpHypot:
		return math.Hypot(a, b)
	case OpSelect:
		switch {
		case math.IsNaN(a):
			return a
		case a == 0:
			return c
		}
		return b
	}
	return unaryFunctions[op](a)
}

// At evaluates e at one state, control and time.
func (e *Expr) At(x, a []float64, t float64) float64 {
	tape := e.tape.Load()
	if tape == nil {
		tape = Compile(IsVariable, e)
		e.tape.Store(tape)
	}
	return tape.at(x, a, t)[0]
}

// IsVariable reports whether e is a bare state, control, time or input.
func IsVariable(e *Expr) bool { return e.Op == OpVariable }

// Index is the number of a variable among those of its kind.
func (e *Expr) Index() int {
	bit := bits.TrailingZeros32(uint32(e.Uses))
	switch {
	case e.Uses&Inputs != 0:
		return bit - MaxStates - MaxControls - 1
	case e.Uses&Controls != 0:
		return bit - MaxStates
	}
	return bit
}

// at evaluates, at one point, a tape whose leaves are variables.
func (t *Tape) at(x, a []float64, time float64) []float64 {
	slots := make([]float64, t.slots+len(t.outputs))
	copy(slots[len(t.Leaves):], t.constants)
	for i, leaf := range t.Leaves {
		switch {
		case leaf.Uses == Clock:
			slots[i] = time
		case leaf.Uses&States != 0:
			slots[i] = x[leaf.Index()]
		default:
			slots[i] = a[leaf.Index()]
		}
	}
	for _, step := range t.steps {
		if step.call != nil {
			args := make([]float64, len(step.args))
			for i, slot := range step.args {
				args[i] = slots[slot]
			}
			slots[step.out] = step.call(args)
			continue
		}
		var args [3]float64
		for i, slot := range step.args {
			args[i] = slots[slot]
		}
		slots[step.out] = step.op.apply(args[0], args[1], args[2])
	}
	outputs := slots[t.slots:]
	for i, slot := range t.outputs {
		outputs[i] = slots[slot]
	}
	return outputs
}
