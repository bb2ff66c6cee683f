package solver

import (
	"context"
	"errors"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
)

// Selection is what a Probe reads besides V, and where.
type Selection struct {
	// Nodes lists the nodes of each axis. A nil list, or none at all, stands for every node.
	Nodes [][]int
	// Control asks for A, and Slopes for D⁺V and D⁻V.
	Control, Slopes bool
	// Exact reads the exact solution, at the solver's time, in place of the computed one.
	Exact bool
}

// Sample is the solution on neighbouring nodes of a selection. It holds only during the call that gets it.
type Sample struct {
	// Offset is the place of its first node in the selection, with the last axis running fastest.
	Offset int
	V      []float64
	// A has a row for each control. Dplus and Dminus have one for each state.
	A, Dplus, Dminus [][]float64
}

// Probe reads whichever level its solver holds. A is computed only here, on the nodes that are read.
type Probe struct {
	solver  *Solver
	want    Selection
	lattice formula.Lattice
	control choosing
	// The program gives the control's coefficients, and for the exact solution then V and its gradient.
	program *formula.Program
	instant formula.Instant
	readers []*reader

	every  int
	tap    *tap
	sought *take
}

func (p *Probe) time() float64 {
	if p.sought != nil {
		return p.solver.grid.Time(p.sought.level)
	}
	return p.solver.grid.Time(p.solver.level)
}

type reader struct {
	*stencil
	sample  Sample
	rows    *formula.Rows
	choose  hamiltonian.Chooser
	scratch []float64
}

// Probe prepares to read a selection.
func (s *Solver) Probe(selection Selection) (*Probe, error) {
	m := s.model
	valid := selection.Nodes == nil || len(selection.Nodes) == len(m.States)
	for k, list := range selection.Nodes {
		valid = valid && (list == nil || len(list) > 0 && slices.Min(list) >= 0 && slices.Max(list) < s.grid.Nodes[k])
	}
	switch {
	case !valid:
		return nil, errors.New("a selection needs, for each state, nil or some nodes of the grid")
	case selection.Exact && m.value == nil:
		return nil, errors.New("the problem has no exact solution")
	}
	p := &Probe{solver: s, want: selection, lattice: s.grid.lattice(selection.Nodes), readers: make([]*reader, s.threads)}
	if p.want.Control = p.want.Control && len(m.Controls) > 0; p.want.Control {
		if p.control = s.argmin; p.want.Exact {
			p.control = m.exactControl()
		}
	}
	outputs := slices.Clone(p.control.Coefficients)
	if p.want.Exact {
		if outputs = append(outputs, m.value); p.want.Slopes {
			outputs = append(outputs, m.gradient...)
		}
	}
	p.program = formula.Bind(p.lattice, s.threads, outputs...)
	return p, nil
}

// Read calls visit for every piece of the probes' selections, which must have one shape, with a sample from each.
// The pieces are numbered in the order of their nodes, and are the same for any number of threads.
// Calls may overlap, but never with the same worker, which is below each probe's Workers.
//
// visit returns false if it finds a number that is not finite. Read then names the cause.
func Read(ctx context.Context, probes []*Probe, visit func(worker, piece int, samples []*Sample) bool) error {
	first := probes[0]
	threads := first.solver.threads
	for _, p := range probes {
		p.solver.stop, p.instant = ctx.Done(), p.program.At(p.time())
		threads = min(threads, p.solver.threads)
	}
	pieces := first.Pieces()
	tasks := first.solver.tasks(pieces, 16*first.lattice.Size())
	faults := make([]error, tasks)
	par.For(threads, tasks, func(worker, task int) {
		samples := make([]*Sample, len(probes))
		for piece := pieces * task / tasks; piece < pieces*(task+1)/tasks && faults[task] == nil && !first.solver.stopped(); piece++ {
			node, offset, n := first.lattice.Piece(piece)
			for i, p := range probes {
				samples[i] = p.read(worker, node, offset, n)
			}
			if !visit(worker, piece, samples) {
				faults[task] = explain(probes, samples)
			}
		}
	})
	for _, err := range slices.Insert(faults, 0, ctx.Err()) {
		if err != nil {
			return err
		}
	}
	return nil
}

// Pieces is the number of pieces in which Read reads the selection.
func (p *Probe) Pieces() int { return p.lattice.Pieces() }

// Workers bounds the workers that Read uses.
func (p *Probe) Workers() int { return len(p.readers) }

func (p *Probe) reader(worker int) *reader {
	if p.readers[worker] == nil {
		r := &reader{stencil: p.solver.newStencil(), rows: p.program.NewRows()}
		length, axes := min(len(p.lattice[len(p.lattice)-1].Nodes), formula.MaxRow), len(p.lattice)
		rows := func(count int) (rows [][]float64) {
			for range count {
				rows = append(rows, kernel.NewRow(length))
			}
			return rows
		}
		if r.scratch = rows(1)[0]; p.want.Control {
			r.choose, r.sample.A = p.control.New(), rows(len(p.solver.model.Controls))
		}
		if p.want.Slopes {
			r.sample.Dplus, r.sample.Dminus = rows(axes), rows(axes)
		}
		p.readers[worker] = r
	}
	return p.readers[worker]
}

func (p *Probe) read(worker int, node formula.Index, offset, n int) *Sample {
	r := p.reader(worker)
	sample, coefficients := &r.sample, r.rows.Evaluate(p.instant, &node, n)
	sample.Offset = offset
	for _, rows := range [...][][]float64{sample.A, sample.Dplus, sample.Dminus} {
		for i := range rows {
			rows[i] = rows[i][:n]
		}
	}
	row := &r.near
	if p.want.Exact {
		r.readExact(coefficients[len(p.control.Coefficients):], n)
	} else {
		row = p.readComputed(r, node, offset, n)
	}
	if p.want.Control {
		row.Coefficients, row.Stop = coefficients, p.solver.stop
		r.choose(sample.A, row)
	}
	return sample
}

func (r *reader) readExact(outputs [][]float64, n int) {
	if r.sample.V = outputs[0]; len(r.sample.V) != n {
		r.sample.V = r.scratch[:n]
		kernel.Fill(r.sample.V, outputs[0])
	}
	for k := range r.sample.Dplus {
		kernel.Fill(r.sample.Dplus[k], outputs[1+k])
		kernel.Fill(r.sample.Dminus[k], outputs[1+k])
	}
}

func (p *Probe) load(r *reader, node formula.Index, offset, n int) {
	if p.sought != nil {
		p.tap.replay(p.sought, &r.near, offset, n)
		return
	}
	var columns []int
	for k, list := range p.want.Nodes {
		if k == r.axes-1 && list != nil {
			columns = list[node[k]:][:n]
		} else if list != nil {
			node[k] = list[node[k]]
		}
	}
	r.load(p.solver.value, 0, &node, n, columns)
}

func (p *Probe) readComputed(r *reader, node formula.Index, offset, n int) *hamiltonian.Row {
	p.load(r, node, offset, n)
	if r.sample.V = r.near.Centre; !p.want.Control && !p.want.Slopes {
		return nil
	}
	row := r.slopes()
	sided := row
	if r.method.dissipative {
		sided = &r.near
	}
	for k := range r.sample.Dplus {
		plus, minus, dx := r.sample.Dplus[k], r.sample.Dminus[k], p.solver.grid.Dx[k:k+1]
		kernel.Sub(plus, sided.Right[k], sided.Centre)
		kernel.Sub(minus, sided.Centre, sided.Left[k])
		kernel.Div(plus, plus, dx)
		kernel.Div(minus, minus, dx)
	}
	return row
}

// Fields returns V, then each component of A if it was selected, over the whole selection.
func (p *Probe) Fields(ctx context.Context) (value []float64, control [][]float64, err error) {
	fields := [][]float64{make([]float64, p.lattice.Size())}
	for j := 0; p.want.Control && j < len(p.solver.model.Controls); j++ {
		fields = append(fields, make([]float64, p.lattice.Size()))
	}
	err = Read(ctx, []*Probe{p}, func(_, _ int, samples []*Sample) bool {
		allFinite := true
		for i, row := range append([][]float64{samples[0].V}, samples[0].A...) {
			copy(fields[i][samples[0].Offset:], row)
			allFinite = allFinite && kernel.FirstNonFinite(row) < 0
		}
		return allFinite
	})
	return fields[0], fields[1:], err
}
