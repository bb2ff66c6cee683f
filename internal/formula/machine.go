package formula

import (
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/kernel/vm"
)

// Machine runs a tape for one goroutine.
type Machine struct {
	// Leaves are to be set before Run: each to a row, or to one number that stands for a row.
	Leaves [][]float64

	tape    *Tape
	set     kernel.Set
	rows    [][]float64
	outputs [][]float64
	args    []float64
	// variants has the one that ran last in front.
	variants []variant
}

// A variant is the vector code for one choice of the leaves that are single numbers.
type variant struct {
	uniform []bool
	*vm.Machine
}

// NewMachine returns a machine with scratch space of its own.
func (t *Tape) NewMachine() *Machine {
	m := &Machine{tape: t, rows: make([][]float64, t.slots), outputs: make([][]float64, len(t.outputs))}
	m.set, _ = kernel.Active()
	m.Leaves = m.rows[:len(t.Leaves)]
	for i := range t.constants {
		m.rows[len(t.Leaves)+i] = t.constants[i : i+1]
	}
	return m
}

// Run computes the outputs for n nodes. One that is the same at every node may have length 1.
// They hold until the next call, and so cannot be its leaves.
func (m *Machine) Run(n int) [][]float64 {
	if m.set != kernel.Go && n > 0 && len(m.tape.steps) > 0 {
		m.variant().Run(m.outputs, m.Leaves, n)
		return m.outputs
	}
	for i := range m.tape.steps {
		m.execute(&m.tape.steps[i], n)
	}
	for i, slot := range m.tape.outputs {
		m.outputs[i] = m.rows[slot]
	}
	return m.outputs
}

func (m *Machine) variant() *vm.Machine {
	at := slices.IndexFunc(m.variants, func(v variant) bool {
		for i, leaf := range m.Leaves {
			if v.uniform[i] != (len(leaf) == 1) {
				return false
			}
		}
		return true
	})
	if at < 0 {
		uniform := make([]bool, len(m.Leaves))
		for i, leaf := range m.Leaves {
			uniform[i] = len(leaf) == 1
		}
		at, m.variants = len(m.variants), append(m.variants, variant{uniform, m.tape.program(uniform).NewMachine(m.set)})
	}
	if at > 0 {
		m.variants[0], m.variants[at] = m.variants[at], m.variants[0]
	}
	return m.variants[0].Machine
}

var binaryKernels = [opCount]func(out, a, b []float64){
	OpAdd: kernel.Add, OpSub: kernel.Sub, OpMul: kernel.Mul, OpDiv: kernel.Div, OpMin: kernel.Min, OpMax: kernel.Max,
	OpLess: kernel.Less, OpLessEqual: kernel.LessEqual, OpEqual: kernel.Equal,
}

// execute takes one step on a whole row, which is how plain Go runs a tape.
func (m *Machine) execute(s *step, n int) {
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
	out, a, b := m.rows[s.out], m.rows[s.args[0]], m.rows[s.args[len(s.args)-1]]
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
