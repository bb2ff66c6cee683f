package formula

import (
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
)

// Program evaluates expressions of x and t on the rows of a lattice.
// What depends only on x is evaluated by Bind, and what depends only on t by At.
type Program struct {
	lattice Lattice
	tape    *Tape
	// The tape's leaves are fields or functions of time.
	fields      []field
	fieldLeaves []int
	clock       *Tape
	clockLeaves []int
}

func isStatic(e *Expr) bool { return e.Uses&^States == 0 }
func isCached(e *Expr) bool { return isStatic(e) || e.Uses == Clock }

// Bind prepares expressions of x and t for a lattice.
func Bind(lattice Lattice, threads int, outputs ...*Expr) *Program {
	return bind(lattice, threads, Compile(isCached, outputs...))
}

func bind(lattice Lattice, threads int, tape *Tape) *Program {
	p := &Program{lattice: lattice, tape: tape}
	var ofTime []*Expr
	alike := map[Uses][]int{}
	for i, leaf := range tape.Leaves {
		if leaf.Uses == Clock {
			ofTime, p.clockLeaves = append(ofTime, leaf), append(p.clockLeaves, i)
			continue
		}
		var values []float64
		for _, axis := range lattice {
			if IsVariable(leaf) && axis.State == leaf.Index() {
				values = axis.Nodes
			}
		}
		if values == nil {
			alike[leaf.Uses] = append(alike[leaf.Uses], len(p.fields))
		}
		p.fields, p.fieldLeaves = append(p.fields, newField(lattice, leaf.Uses, values)), append(p.fieldLeaves, i)
	}
	p.clock = Compile(IsVariable, ofTime...)
	for uses, members := range alike {
		var exprs []*Expr
		var into [][]float64
		for _, i := range members {
			exprs, into = append(exprs, tape.Leaves[p.fieldLeaves[i]]), append(into, p.fields[i].values)
		}
		reduced := lattice.Only(uses)
		bindOnce(reduced, threads, exprs).fill(threads, 0, into, pitchOf(reduced.rowLength()))
	}
	return p
}

// Tabulate evaluates each expression at every node and one time, and keeps nothing.
func Tabulate(lattice Lattice, threads int, t float64, exprs []*Expr, into [][]float64) {
	bindOnce(lattice, threads, exprs).fill(threads, t, into, lattice.rowLength())
}

func bindOnce(lattice Lattice, threads int, exprs []*Expr) *Program {
	var all Uses
	for _, e := range exprs {
		all |= e.Uses & States
	}
	// Parts that depend on one state of several are cheap to keep and save the most.
	isLeaf := func(e *Expr) bool {
		return IsVariable(e) || isStatic(e) && e.Uses != 0 && e.Uses&(e.Uses-1) == 0 && e.Uses != all
	}
	return bind(lattice, threads, Compile(isLeaf, exprs...))
}

// fill evaluates the outputs at every node and one time, into rows that start pitch apart.
func (p *Program) fill(threads int, t float64, into [][]float64, pitch int) {
	const nodesPerTask = 16 << 10
	instant, pieces := p.At(t), p.lattice.Pieces()
	tasks := min(pieces, 1+p.lattice.Size()/nodesPerTask)
	rows := make([]*Rows, max(1, threads))
	par.For(threads, tasks, func(worker, task int) {
		if rows[worker] == nil {
			rows[worker] = p.NewRows()
		}
		for piece := pieces * task / tasks; piece < pieces*(task+1)/tasks; piece++ {
			start, offset, n := p.lattice.Piece(piece)
			offset += offset / p.lattice.rowLength() * (pitch - p.lattice.rowLength())
			for i, row := range rows[worker].Evaluate(instant, &start, n) {
				kernel.Fill(into[i][offset:offset+n], row)
			}
		}
	})
}

// CachedFields lists the states on which each array that Bind would keep depends.
func CachedFields(outputs ...*Expr) (fields []Uses) {
	for _, leaf := range Compile(isCached, outputs...).Leaves {
		if isStatic(leaf) && !IsVariable(leaf) {
			fields = append(fields, leaf.Uses)
		}
	}
	return fields
}

// Instant is the parts of a program that depend only on t, at one time.
type Instant []float64

// At evaluates the parts that depend only on t.
func (p *Program) At(t float64) Instant {
	if len(p.clockLeaves) == 0 {
		return nil
	}
	return p.clock.at(nil, nil, t)
}

// Rows evaluates a program for one goroutine.
type Rows struct {
	program *Program
	machine *Machine
	// lookups, where the tape computes nothing, are the outputs that are not constants.
	lookups    []lookup
	direct     bool
	expansions []expansion
}

type lookup struct {
	field, output int
}

// NewRows returns an evaluator with scratch space of its own.
func (p *Program) NewRows() *Rows {
	r := &Rows{program: p, machine: p.tape.NewMachine(), direct: len(p.tape.steps)+len(p.clockLeaves) == 0, expansions: make([]expansion, len(p.fields))}
	if r.direct {
		r.machine.Run(0)
		for output, slot := range p.tape.outputs {
			if slot < len(p.fields) {
				r.lookups = append(r.lookups, lookup{slot, output})
			}
		}
	}
	return r
}

func (r *Rows) field(i int, start *Index, n int) []float64 {
	f, l := &r.program.fields[i], r.program.lattice
	if n <= l.rowLength() {
		return f.row(start, len(l)-1, n)
	}
	return r.expansions[i].of(f, l, start, n)
}

// Evaluate returns the outputs for n nodes from start, as Machine.Run does. They are part of a row, or one of the Bundles.
func (r *Rows) Evaluate(instant Instant, start *Index, n int) [][]float64 {
	p := r.program
	if r.direct {
		outputs := r.machine.outputs
		for _, l := range r.lookups {
			outputs[l.output] = r.field(l.field, start, n)
		}
		return outputs
	}
	for i, leaf := range p.fieldLeaves {
		r.machine.Leaves[leaf] = r.field(i, start, n)
	}
	for i, leaf := range p.clockLeaves {
		r.machine.Leaves[leaf] = instant[i : i+1]
	}
	return r.machine.Run(n)
}
