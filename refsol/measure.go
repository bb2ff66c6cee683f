package refsol

import (
	"errors"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/solver"
)

// Measure says which nodes and levels count towards an error. With its zero value all do.
//
// In a stationary problem only the solution's one level counts, without the nodes at which either V is infinite.
type Measure struct {
	// Where, unless it is nil, is a condition on x and t. A node counts where it is not 0.
	// The reference need not be finite at the other nodes.
	Where solver.Function
	When  When
}

// When says which levels count. The empty value stands for AllLevels.
type When string

// The choices of levels.
const (
	AllLevels When = "all"
	LastLevel When = "last" // the last one computed; its norms have no factor Δt
)

// ErrNothingCounts is in the error for a mesh on which no node counts.
var ErrNothingCounts = errors.New("no node counts towards the errors")

// Check tells before any solving whether Where holds nowhere on a valid mesh of a valid problem.
// It looks at a few million nodes at most, and leaves the rest to the Stream.
func (m Measure) Check(problem solver.Problem, mesh solver.Mesh) error {
	const mostNodes = 4e6
	grid := problem.Grid(mesh)
	if m.Where == nil || grid.Size() > mostNodes {
		return nil
	}
	r, err := m.region(&problem, grid)
	if err != nil {
		return err
	}
	levels, rows, counts := grid.Steps+1, r.program.NewRows(), kernel.NewRow(formula.MaxRow)
	if r.lastOnly || r.where.Uses&formula.Clock == 0 {
		levels = 1
	}
	for level := range levels {
		if float64(level)*grid.Size() > mostNodes {
			return nil
		}
		for piece := range r.lattice.Pieces() {
			_, offset, n := r.lattice.Piece(piece)
			if err := r.fill(counts[:n], rows, level, offset); err != nil || slices.Contains(counts[:n], 1) {
				return err
			}
		}
	}
	return r.empty()
}

// A region is a Measure on one grid.
type region struct {
	problem              *solver.Problem
	grid                 solver.Grid
	lastOnly, stationary bool
	// where is 1 or 0. It is nil, and so is the rest, if it holds everywhere.
	where   *formula.Expr
	lattice formula.Lattice
	program *formula.Program
}

func (m Measure) region(problem *solver.Problem, grid solver.Grid) (r *region, err error) {
	if m.When != "" && m.When != AllLevels && m.When != LastLevel {
		return nil, fmt.Errorf("%q is no choice of levels; write %q, or %q for the last level computed", m.When, AllLevels, LastLevel)
	}
	r = &region{problem: problem, grid: grid, stationary: problem.Stationary()}
	if r.lastOnly = r.stationary || m.When == LastLevel; m.Where == nil {
		return r, nil
	}
	bound, err := problem.Bind(m.Where)
	if err != nil {
		return nil, fmt.Errorf("the condition of where to measure: %w", err)
	}
	where, usesTime := norm.Counts(bound, len(problem.States))
	if where.Uses&formula.Controls != 0 || r.stationary && usesTime {
		return nil, errors.New("the condition of where to measure may use only the states, and t if the horizon is finite")
	}
	for k, count := range grid.Nodes {
		axis := formula.Axis{State: k, Nodes: make([]float64, count)}
		for i := range count {
			axis.Nodes[i] = grid.Coordinate(k, i)
		}
		r.lattice = append(r.lattice, axis)
	}
	r.where, r.program = where, formula.Bind(r.lattice, 1, where)
	return r, nil
}

func (r *region) hasLevel(level int) bool { return level == 0 || !r.lastOnly }

// volume is what a node stands for in a norm.
func (r *region) volume() float64 {
	volume := r.grid.Dt
	if r.lastOnly {
		volume = 1
	}
	for _, dx := range r.grid.Dx {
		volume *= dx
	}
	return volume
}

// fill sets counts to where, for the nodes of a level from offset on.
func (r *region) fill(counts []float64, rows *formula.Rows, level, offset int) error {
	node, time := r.lattice.Node(offset), r.grid.Time(level)
	kernel.Fill(counts, rows.Evaluate(r.program.At(time), &node, len(counts))[0])
	bad := kernel.FirstNonFinite(counts)
	if bad < 0 {
		return nil
	}
	place := ""
	names, _ := r.problem.Names()
	for k, x := range r.grid.Point(offset + bad) {
		place += fmt.Sprintf("%s = %.6g, ", names[k], x)
	}
	return fmt.Errorf("the condition of where to measure is NaN at %st = %.6g; make it true or false there", place, time)
}

func (r *region) empty() error {
	cause := "the condition of where to measure holds at none; widen it, or start from a finer mesh"
	if r.stationary && r.where == nil {
		cause = "none has a finite value both there and in the reference; check the exit and the reference"
	} else if r.stationary {
		cause = "the condition of where to measure holds at none that has a finite value; widen it, or start from a finer mesh"
	}
	return fmt.Errorf("%w of the mesh h = %.6g, since %s", ErrNothingCounts, r.grid.H, cause)
}
