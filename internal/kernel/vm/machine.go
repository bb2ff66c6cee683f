package vm

import (
	"math"
	"slices"
	"unsafe"

	"github.com/convstudy/convstudy/internal/kernel"
)

// state is what the assembly reads, and where it leaves off when it needs a Go function.
type state struct {
	code      *uint32
	at, loop  int
	addresses *uintptr
	// The first rows addresses move on after each of the blocks that remain.
	rows, blocks int
	accumulator  *float64
}

// Machine runs a program for one goroutine.
type Machine struct {
	state
	program   *Program
	interpret func(*state)
	// block is the number of nodes in the accumulator.
	block int
	// slots keeps alive the memory that addresses points to, which Go's collector does not move.
	slots   [][]float64
	address []uintptr
	// own holds the rows of the outputs, and the copies of inputs that end inside a block.
	own      [][]float64
	computed []int
	held     []float64
	args     []float64
}

// NewMachine returns a machine with scratch space of its own. The set is AVX2 or AVX512, and must be available.
func (p *Program) NewMachine(set kernel.Set) *Machine {
	m := &Machine{program: p, interpret: interpretAVX2, block: 32, own: make([][]float64, p.rows)}
	if set == kernel.AVX512 {
		m.interpret, m.block = interpretAVX512, 64
	}
	memory := kernel.NewRow((1+p.scratch)*m.block + len(p.numbers))
	blocks := slices.Collect(slices.Chunk(memory[:(1+p.scratch)*m.block], m.block))
	numbers := append(memory[:len(blocks)*m.block], p.numbers...)[len(blocks)*m.block:]
	m.held, m.slots = blocks[0], slices.Concat(m.own, slices.Collect(slices.Chunk(numbers, 1)), blocks[1:])
	m.address = make([]uintptr, len(m.slots)+1)
	for slot := p.rows; slot < len(m.slots); slot++ {
		m.point(slot, m.slots[slot])
	}
	for slot := range p.rows {
		if !slices.Contains(p.inputs, slot) {
			m.computed = append(m.computed, slot)
		}
	}
	m.state = state{code: &p.code[0], loop: p.loop, addresses: &m.address[0], rows: p.rows, accumulator: &m.held[0]}
	return m
}

func (m *Machine) point(slot int, row []float64) {
	m.slots[slot], m.address[slot] = row, uintptr(unsafe.Pointer(&row[0]))
}

func (m *Machine) ownRow(slot, length int) []float64 {
	if len(m.own[slot]) < length {
		m.own[slot] = kernel.NewRow(length)
	}
	return m.own[slot]
}

// Run sets the outputs to their values at n nodes, where n > 0. They hold until the next call, and a uniform one has length 1.
// An input is read up to the end of its last block if it has that capacity, and is otherwise copied.
func (m *Machine) Run(outputs, inputs [][]float64, n int) {
	p, padded := m.program, (n+m.block-1)&-m.block
	for i, slot := range p.inputs {
		switch row := inputs[i]; {
		case slot >= p.rows:
			m.slots[slot][0] = row[0]
		case len(row) < n:
			panic("vm: an input is shorter than the outputs")
		case cap(row) >= padded:
			m.point(slot, row)
		default:
			copy(m.ownRow(slot, padded), row[:n])
			m.point(slot, m.own[slot])
		}
	}
	for _, slot := range m.computed {
		m.point(slot, m.ownRow(slot, padded))
	}
	if m.at, m.blocks = 0, 1; p.rows > 0 {
		m.blocks = padded / m.block
	}
	for m.interpret(&m.state); m.blocks > 0; m.interpret(&m.state) {
		first := padded - m.blocks*m.block
		m.call(first, min(m.block, n-first))
	}
	for i, slot := range p.outputs {
		if outputs[i] = m.slots[slot]; slot < p.rows {
			outputs[i] = outputs[i][:n]
		}
	}
}

// call carries out the instruction at which the assembly stopped, on the count nodes from first.
func (m *Machine) call(first, count int) {
	p := m.program
	onlyNaN, c := op(p.code[m.at]) == opRepair, &p.calls[p.code[m.at+1]]
	if m.at += 2; c.uniform {
		count = 1
	}
	for i := range count {
		if onlyNaN && !math.IsNaN(m.held[i]) {
			continue
		}
		m.args = m.args[:0]
		for _, slot := range c.args {
			if slot < p.rows {
				m.args = append(m.args, m.slots[slot][first+i])
			} else {
				m.args = append(m.args, kernel.At(m.slots[slot], i))
			}
		}
		m.held[i] = c.f(m.args)
	}
}
