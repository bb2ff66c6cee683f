package solver

import (
	"context"
	"sync/atomic"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
)

// operators are the parts of a step: the minimum, then each axis's dissipation, then a manufactured source.
func (m *model) operators(g Grid) []adding {
	operators := []adding{m.hamiltonian.Minimum(g.Dt, g.Dx)}
	if m.method.dissipative {
		operators = append(operators, m.speeds(g)...)
	}
	if m.Exact.Manufactured {
		operators = append(operators, m.residual(g.Dt))
	}
	return operators
}

// An updater applies the scheme to rows, for one goroutine.
type updater struct {
	*stencil
	rows    *formula.Rows
	adders  []hamiltonian.Adder
	scratch [][]float64
	rings   []float64
	// residue adds up the squares of x − x, which stay 0 while every x is finite.
	residue []float64
}

func (s *Solver) updater(worker int) *updater {
	if s.updaters[worker] == nil {
		u := &updater{stencil: s.newStencil(), rows: s.program.NewRows(), scratch: hamiltonian.NewRows(2), residue: kernel.NewRow(longRow)}
		for _, op := range s.operators {
			u.adders = append(u.adders, op.New())
		}
		s.updaters[worker] = u
	}
	u := s.updaters[worker]
	u.near.Stop, u.virtual.Stop = s.stop, s.stop
	return u
}

// add sets out to acc + Δt·H for the nodes that the stencil holds.
func (u *updater) add(out, acc []float64, instant formula.Instant, node *formula.Index) {
	coefficients, row := u.rows.Evaluate(instant, node, len(out)), &u.near
	if u.method.differences != nil {
		row = u.slopes()
	}
	row.Coefficients = coefficients
	u.adders[0](out, acc, row)
	for i := 1; i < len(u.adders); i++ {
		term := u.scratch[0][:len(out)]
		row.Coefficients = coefficients[u.solver.starts[i]:]
		u.adders[i](term, hamiltonian.Zeros, row)
		if k := i - 1; u.method.dissipative && k < u.axes {
			kernel.Dissipate(out, out, term, u.near.Centre, u.near.Left[k], u.near.Right[k])
		} else {
			kernel.Sub(out, out, term)
		}
	}
}

func (u *updater) watch(row []float64) {
	kernel.AddSquaredGap(u.residue[:len(row)], u.residue[:len(row)], row, row)
}

// allFinite reports on the rows that were watched since the last call.
func (u *updater) allFinite() bool {
	used := u.residue[:min(len(u.residue), u.solver.grid.Nodes[u.axes-1])]
	if kernel.Sum(used) == 0 {
		return true
	}
	clear(used)
	return false
}

// stepRows takes one step of any scheme into spare[0], a stage at a time.
func (s *Solver) stepRows(ctx context.Context) error {
	stages, from := s.model.method.stages, s.value
	for i, stage := range stages {
		t := s.grid.Time(s.level)
		if i > 0 {
			t = (1-stage.back)*t + stage.back*s.grid.Time(s.level-1)
			if err := s.faces.fill(i, t); err != nil {
				return err
			}
		}
		into := s.spare[(len(stages)-1-i)%2]
		allFinite := s.stage(into, from, i, s.program.At(t))
		if err := ctx.Err(); err != nil {
			return err
		}
		if !allFinite {
			return s.model.blame("V", s.lattice.Point(s.lattice.Node(kernel.FirstNonFinite(into))), t)
		}
		from = into
	}
	return nil
}

func (s *Solver) stage(into, from []float64, stage int, instant formula.Instant) (allFinite bool) {
	var faulty atomic.Bool
	pieces := s.lattice.Pieces()
	tasks := s.tasks(pieces, len(from))
	par.For(s.threads, tasks, func(worker, task int) {
		u := s.updater(worker)
		for piece := pieces * task / tasks; piece < pieces*(task+1)/tasks && !s.stopped(); piece++ {
			node, offset, n := s.lattice.Piece(piece)
			u.load(from, stage, &node, n, nil)
			out := into[offset : offset+n]
			if stage == 0 {
				u.add(out, u.near.Centre, instant, &node)
			} else {
				u.add(u.scratch[1][:n], hamiltonian.Zeros, instant, &node)
				kernel.Blend(out, s.value[offset:], u.near.Centre, u.scratch[1], s.model.method.stages[stage].weight)
			}
			u.watch(out)
		}
		if !u.allFinite() {
			faulty.Store(true)
		}
	})
	return !faulty.Load()
}

// tasks is the number of parts into which pieces of rows are worth sharing out.
func (s *Solver) tasks(pieces, nodes int) int {
	perTask := 64 << 10
	if !s.tiling.cheap {
		perTask = 64
	}
	return max(1, min(pieces, nodes*len(s.model.method.stages)/perTask, 16*s.threads))
}
