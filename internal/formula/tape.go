package formula

import "github.com/convstudy/convstudy/internal/kernel"

// Tape is straight-line code that computes some expressions from their leaves.
type Tape struct {
	// Leaves are the parts whose rows the caller supplies.
	Leaves []*Expr

	// The slots are the leaves, then the constants, then scratch rows.
	constants []float64
	slots     int
	steps     []step
	outputs   []int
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

// Machine runs a tape for one goroutine.
type Machine struct {
	// Leaves are to be set before Run: each to a row, or to one number that stands for a row.
	Leaves [][]float64

	tape    *Tape
	rows    [][]float64
	outputs [][]float64
	args    []float64
}

// NewMachine returns a machine with scratch space of its own.
func (t *Tape) NewMachine() *Machine {
	m := &Machine{tape: t, rows: make([][]float64, t.slots), outputs: make([][]float64, len(t.outputs))}
	m.Leaves = m.rows[:len(t.Leaves)]
	for i := range t.constants {
		m.rows[len(t.Leaves)+i] = t.constants[i : i+1]
	}
	return m
}

var binaryKernels = [opCount]func(out, a, b []float64){
	OpAdd: kernel.Add, OpSub: kernel.Sub, OpMul: kernel.Mul, OpDiv: kernel.Div, OpMin: kernel.Min, OpMax: kernel.Max,
	OpLess: kernel.Less, OpLessEqual: kernel.LessEqual, OpEqual: kernel.Equal,
}

// Run computes the outputs for n nodes. One that is the same at every node may have length 1.
// They hold until the next call.
func (m *Machine) Run(n int) [][]float64 {
	for i := range m.tape.steps {
		s := &m.tape.steps[i]
		length := 1
		for _, arg := range s.args {
			if len(m.rows[arg]) != 1 {
				length = n
			}
		}
		if cap(m.rows[s.out]) < length {
			m.rows[s.out] = kernel.NewRow(n)
		}
		m.rows[s.out] = m.rows[s.out][:length]
		m.execute(s, m.rows[s.out])
	}
	for i, slot := range m.tape.outputs {
		m.outputs[i] = m.rows[slot]
	}
	return m.outputs
}

func (m *Machine) execute(s *step, out []float64) {
	a, b := m.rows[s.args[0]], m.rows[s.args[len(s.args)-1]]
	switch {
	case binaryKernels[s.op] != nil:
		binaryKernels[s.op](out, a, b)
	case s.op == OpAbs:
		kernel.Abs(out, a)
	case s.op == OpSqrt:
		kernel.Sqrt(out, a)
	case s.op == OpSelect:
		kernel.Select(out, a, m.rows[s.args[1]], b)
	case s.op == OpCall:
		for i := range out {
			m.args = m.args[:0]
			for _, arg := range s.args {
				m.args = append(m.args, kernel.At(m.rows[arg], i))
			}
			out[i] = s.call(m.args)
		}
	case len(s.args) == 1:
		f := unaryFunctions[s.op]
		for i, x := range a[:len(out)] {
			out[i] = f(x)
		}
	default:
		for i := range out {
			out[i] = s.op.apply(kernel.At(a, i), kernel.At(b, i), 0)
		}
	}
}
