package solver

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
)

// Solver holds V on one level of a grid, and steps it from the horizon down to t = 0.
type Solver struct {
	model   *model
	grid    Grid
	lattice formula.Lattice
	strides formula.Index
	threads int

	level int
	// value is V on the level. A step works in the spare arrays, so one that is cut short changes nothing.
	value []float64
	spare [][]float64

	operators []adding
	starts    []int
	program   *formula.Program
	argmin    choosing
	updaters  []*updater
	faces     *faces
	tiling    tiling
	taps      []*tap
	// passed, while taps hold levels of the last pass, is its length. spare[0] then has the level before it.
	passed int
	// cflAt is nil unless each level's CFL number has to be checked.
	cflAt func(t float64) float64
	stop  <-chan struct{}
}

const maxNodes = 1 << 40

// New returns a solver at the horizon. It refuses a CFL number above 1; where f varies with time, a later Step may.
func New(problem Problem, mesh Mesh, settings Settings) (*Solver, error) {
	m, g, err := prepare(problem, mesh, settings)
	if err != nil {
		return nil, err
	}
	if g.Size() > maxNodes {
		return nil, fmt.Errorf("the mesh has %g nodes, which no memory holds; use fewer cells", g.Size())
	}
	s := &Solver{model: m, grid: g, lattice: g.lattice(nil), threads: par.Threads(settings.Threads), level: g.Steps}
	if !m.provablyStable(g) {
		s.cflAt = m.cflOver(g, s.lattice, nil)
		if err := checkCFL(s.cflAt(m.Horizon), g); err != nil {
			return nil, err
		}
		if m.motionUses()&formula.Clock == 0 {
			s.cflAt = nil
		}
	}
	size := 1
	for k := len(g.Nodes) - 1; k >= 0; k-- {
		s.strides[k], size = size, size*g.Nodes[k]
	}
	s.value = kernel.NewRow(size)
	formula.Tabulate(s.lattice, s.threads, m.Horizon, []*formula.Expr{m.terminal}, [][]float64{s.value})
	if bad := kernel.FirstNonFinite(s.value); bad >= 0 {
		return nil, m.notFinite(m.terminalName(), s.value[bad], s.lattice.Point(s.lattice.Node(bad)), nil, m.Horizon)
	}
	for range m.method.arrays() - 1 {
		s.spare = append(s.spare, kernel.NewRow(size))
	}
	s.operators, s.argmin = m.operators(g), m.hamiltonian.Argmin(g.Dx)
	s.program, s.starts = bindAll(s.lattice, s.threads, s.operators)
	s.updaters, s.faces, s.tiling = make([]*updater, s.threads), newFaces(m, g), s.chooseTiling()
	return s, s.faces.fill(0, m.Horizon)
}

// Grid returns the solver's grid.
func (s *Solver) Grid() Grid { return s.grid }

// Level is the level that the solver holds.
func (s *Solver) Level() int { return s.level }

// Value is V at every node. It is only to be read, and holds until the next step.
func (s *Solver) Value() []float64 { return s.value }

// StepTo steps down to a level. After an error the solver holds the last level that it finished.
func (s *Solver) StepTo(ctx context.Context, level int) error {
	for s.level > max(level, 0) {
		if err := s.Step(ctx, level); err != nil {
			return err
		}
	}
	return nil
}

// Step is one pass of StepTo: it goes as far towards the level as one sweep over memory does.
func (s *Solver) Step(ctx context.Context, level int) error {
	left := s.level - max(level, 0)
	if left <= 0 {
		return nil
	}
	passes := (left + s.tiling.depth - 1) / s.tiling.depth
	depth := (left + passes - 1) / passes
	for i := 0; s.cflAt != nil && i < depth; i++ {
		if err := checkCFL(s.cflAt(s.grid.Time(s.level-i)), s.grid); err != nil {
			return err
		}
	}
	s.stop, s.passed = ctx.Done(), 0
	if depth > 1 {
		if s.stepTiles(depth) {
			return s.accept(depth)
		}
		if ctx.Err() == nil {
			s.tiling.depth = 1 // single steps give the same numbers, and find where they stop being finite
		}
	}
	if err := s.stepRows(ctx); err != nil {
		return err
	}
	return s.accept(1)
}

func (s *Solver) accept(steps int) error {
	s.value, s.spare[0], s.level = s.spare[0], s.value, s.level-steps
	return s.faces.fill(0, s.grid.Time(s.level))
}

func (s *Solver) stopped() bool { return par.Stopped(s.stop) }

// ValueAt interpolates V multilinearly. A state outside the domain is taken at the nearest point in it.
func (s *Solver) ValueAt(x []float64) float64 { return s.interpolate(x, 0, 0) }

func (s *Solver) interpolate(x []float64, k, offset int) float64 {
	if k == len(s.grid.Nodes) {
		return s.value[offset]
	}
	position := min(max((x[k]-s.model.States[k].Min)/s.grid.Dx[k], 0), float64(s.grid.Cells[k]))
	if math.IsNaN(position) {
		return position
	}
	i := min(int(position), s.grid.Cells[k]-1)
	below := s.interpolate(x, k+1, offset+i*s.strides[k])
	above := s.interpolate(x, k+1, offset+(i+1)%s.grid.Nodes[k]*s.strides[k])
	return below + (position-float64(i))*(above-below)
}

const numbersPerWrite = 8 << 10

// Save writes the level and V, for Restore. While a probe's Tap holds levels, it writes the level before them.
func (s *Solver) Save(w io.Writer) error {
	value := s.value
	if s.passed > 0 {
		value = s.spare[0]
	}
	err := binary.Write(w, binary.LittleEndian, [2]int64{int64(s.level + s.passed), int64(len(value))})
	for chunk := range slices.Chunk(value, numbersPerWrite) {
		if err == nil {
			err = binary.Write(w, binary.LittleEndian, chunk)
		}
	}
	return err
}

// Restore goes back to what Save wrote for the same problem, mesh and scheme. After an error the solver is as it was.
func (s *Solver) Restore(r io.Reader) error {
	var head [2]int64
	s.passed = 0
	err := binary.Read(r, binary.LittleEndian, &head)
	if err == nil && (head[0] < 0 || head[0] > int64(s.grid.Steps) || head[1] != int64(len(s.value))) {
		return fmt.Errorf("level %d of %d nodes was saved from another mesh", head[0], head[1])
	}
	for chunk := range slices.Chunk(s.spare[0], numbersPerWrite) {
		if err == nil {
			err = binary.Read(r, binary.LittleEndian, chunk)
		}
	}
	if err != nil {
		return err
	}
	return s.accept(s.level - int(head[0]))
}
