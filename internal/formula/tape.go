package formula

import (
	"slices"
	"sync"

	"github.com/convstudy/convstudy/internal/kernel/vm"
)

// Tape is straight-line code that computes some expressions from their leaves.
type Tape struct {
	// Leaves are the parts whose rows the caller supplies.
	Leaves []*Expr

	// The slots are the leaves, then the constants, then scratch rows.
	constants []float64
	slots     int
	steps     []step
	outputs   []int

	compiling sync.Mutex
	programs  []vectorProgram
}

type vectorProgram struct {
	uniform []bool
	*vm.Program
}

type step struct {
	op   Op
	call func([]float64) float64
	args []int
	out  int
}

// Compile makes a tape that stops at the parts for which isLeaf holds. Every variable must be one.
func Compile(isLeaf func(*Expr) bool, outputs ...*Expr) *Tape {
	t := &Tape{}
	var constants, order []*Expr
	readers := map[Key]int{}
	var visit func(*Expr)
	visit = func(e *Expr) {
		if readers[e.Key]++; readers[e.Key] > 1 {
			return
		}
		switch {
		case e.Op == OpConst:
			constants, t.constants = append(constants, e), append(t.constants, e.Value)
		case isLeaf(e):
			t.Leaves = append(t.Leaves, e)
		default:
			for _, arg := range e.Args {
				visit(arg)
			}
			order = append(order, e)
		}
	}
	for _, output := range outputs {
		visit(output)
	}

	slot := map[Key]int{}
	for _, e := range append(t.Leaves[:len(t.Leaves):len(t.Leaves)], constants...) {
		slot[e.Key] = t.slots
		t.slots++
	}
	// A scratch row is used again after its last reader, so that long formulas stay in cache.
	firstScratch, free := t.slots, []int{}
	for _, e := range order {
		if len(free) == 0 {
			free = append(free, t.slots)
			t.slots++
		}
		s := step{op: e.Op, call: e.call, out: free[len(free)-1]}
		slot[e.Key], free = s.out, free[:len(free)-1]
		for _, arg := range e.Args {
			s.args = append(s.args, slot[arg.Key])
			if readers[arg.Key]--; readers[arg.Key] == 0 && slot[arg.Key] >= firstScratch {
				free = append(free, slot[arg.Key])
			}
		}
		t.steps = append(t.steps, s)
	}
	for _, output := range outputs {
		t.outputs = append(t.outputs, slot[output.Key])
	}
	return t
}

var (
	unaryVectors = [opCount]func(*vm.Value) *vm.Value{
		OpAbs: (*vm.Value).Abs, OpSqrt: (*vm.Value).Sqrt, OpSign: (*vm.Value).Sign, OpFloor: (*vm.Value).Floor, OpExp: (*vm.Value).Exp,
		OpLog: (*vm.Value).Log, OpSin: (*vm.Value).Sin, OpCos: (*vm.Value).Cos, OpTanh: (*vm.Value).Tanh, OpAtan: (*vm.Value).Atan,
		OpTan: (*vm.Value).Tan, OpAsin: (*vm.Value).Asin, OpAcos: (*vm.Value).Acos, OpSinh: (*vm.Value).Sinh, OpCosh: (*vm.Value).Cosh,
	}
	binaryVectors = [opCount]func(a, b *vm.Value) *vm.Value{
		OpAdd: (*vm.Value).Add, OpSub: (*vm.Value).Sub, OpMul: (*vm.Value).Mul, OpDiv: (*vm.Value).Div, OpMin: (*vm.Value).Min,
		OpMax: (*vm.Value).Max, OpLess: (*vm.Value).Less, OpLessEqual: (*vm.Value).LessEqual, OpEqual: (*vm.Value).Equal,
		OpPow: (*vm.Value).Pow, OpAtan2: (*vm.Value).Atan2, OpHypot: (*vm.Value).Hypot,
	}
)

// program returns the vector code for leaves of which the marked ones are single numbers.
func (t *Tape) program(uniform []bool) *vm.Program {
	t.compiling.Lock()
	defer t.compiling.Unlock()
	for _, p := range t.programs {
		if slices.Equal(p.uniform, uniform) {
			return p.Program
		}
	}
	var graph vm.Graph
	values := make([]*vm.Value, t.slots)
	for i := range t.Leaves {
		values[i] = graph.Input(uniform[i])
	}
	for i, c := range t.constants {
		values[len(t.Leaves)+i] = graph.Const(c)
	}
	pick := func(slots []int) (picked []*vm.Value) {
		for _, slot := range slots {
			picked = append(picked, values[slot])
		}
		return picked
	}
	inlined := 0
	for _, s := range t.steps {
		if elementary(s.op) {
			inlined++
		}
		values[s.out] = s.vector(&graph, pick(s.args), inlined <= mostInlined)
	}
	t.programs = append(t.programs, vectorProgram{uniform, graph.Compile(pick(t.outputs)...)})
	return t.programs[len(t.programs)-1].Program
}

// An elementary function takes dozens of instructions. Past so many of them, a tape calls Go's own, which give the same bits.
const mostInlined = 256

func elementary(op Op) bool { return OpPow <= op && op <= OpHypot || OpExp <= op && op <= OpTanh }

func (s step) vector(graph *vm.Graph, args []*vm.Value, inline bool) *vm.Value {
	switch {
	case elementary(s.op) && !inline:
	case unaryVectors[s.op] != nil:
		return unaryVectors[s.op](args[0])
	case binaryVectors[s.op] != nil:
		return binaryVectors[s.op](args[0], args[1])
	case s.op == OpSelect:
		return args[0].Select(args[1], args[2])
	case s.op == OpCall:
		return graph.Call(s.call, args...)
	}
	if f := unaryFunctions[s.op]; f != nil {
		return graph.Call(func(args []float64) float64 { return f(args[0]) }, args...)
	}
	return graph.Call(func(args []float64) float64 { return s.op.apply(args[0], args[1], 0) }, args...)
}
