package equation

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// rate is a Hamiltonian formula with the sign that it has in the direction of computing.
func (e *Equation) rate() *formula.Expr {
	return formula.Scale(math.Copysign(1, e.First-e.Last), e.Hamiltonian.Expr)
}

// ofSlopes is a term that adds a formula of the central slopes and v.
func (e *Equation) ofSlopes(expr *formula.Expr, dx []float64) Term {
	f, axes := compileRows(formula.Inputs, expr), len(e.States)
	ofValue := expr.Uses&formula.Input(axes).Uses != 0
	return Term{Coefficients: f.coefficients, OfValue: ofValue, New: func(at *Rows) hamiltonian.Adder {
		evaluate, inputs := f.evaluator(), hamiltonian.NewRows(axes+1)
		return func(out, acc []float64, row *hamiltonian.Row) {
			centralSlopes(inputs[:axes], row, dx)
			inputs[axes] = at.Near.Centre
			kernel.Add(out, acc[:len(out)], evaluate(len(out), inputs, row.Coefficients)[0])
		}
	}}
}

func centralSlopes(slopes [][]float64, row *hamiltonian.Row, dx []float64) {
	for k := range slopes {
		slopes[k] = slopes[k][:len(row.Centre)]
		kernel.Sub(slopes[k], row.Right[k], row.Left[k])
		kernel.Mul(slopes[k], slopes[k], []float64{0.5 / dx[k]})
	}
}

// formulaTerm is a Hamiltonian that is given as a formula.
func formulaTerm(e *Equation, step Step) []Term {
	if !e.Hamiltonian.Given() {
		return nil
	}
	return []Term{e.ofSlopes(formula.Scale(step.Dt, e.rate()), step.Dx)}
}

// Speeds are how fast a Hamiltonian formula changes with each slope, and with v, at most over one level.
// One number serves the whole level, which keeps Lax–Friedrichs monotone whether or not H is convex.
type Speeds struct {
	// Most has a number for each slope, and then for v.
	Most []float64

	ghosts  *grid.Ghosts
	lattice formula.Lattice
	program *formula.Program
	readers grid.PerWorker[speedReader]
	threads int

	// The box of all slopes and values is searched at these points of the unit cube, and these states.
	shares, inputs, states [][]float64
	inBox                  func(n int, x [][]float64, t []float64, inputs [][]float64) [][]float64
}

type speedReader struct {
	grid.Stencil
	rows     *formula.Rows
	evaluate func(n int, inputs, coefficients [][]float64) [][]float64
	inputs   [][]float64
	// extent is that of each input, and most that of each derivative, over the pieces read.
	extent []formula.Interval
	most   []float64
}

// NewSpeeds returns nil unless the Hamiltonian is a formula.
func (e *Equation) NewSpeeds(g *grid.Grid, threads int) *Speeds {
	if !e.Hamiltonian.Given() {
		return nil
	}
	axes := len(g.Axes)
	var derivatives []*formula.Expr
	for i := range axes + 1 {
		derivatives = append(derivatives, e.Hamiltonian.Derivative(formula.Input(i)))
	}
	atNodes := compileRows(formula.Inputs, derivatives...)
	s := &Speeds{Most: make([]float64, axes+1), ghosts: e.Ghosts(g, 1), lattice: g.Lattice(nil), threads: threads, inBox: pointwise(derivatives...)}
	s.program = formula.Bind(s.lattice, threads, atNodes.coefficients...)
	s.readers = grid.NewPerWorker(threads, func() *speedReader {
		return &speedReader{Stencil: grid.Stencil{Ghosts: s.ghosts}, rows: s.program.NewRows(), evaluate: atNodes.evaluator(), inputs: hamiltonian.NewRows(axes + 1),
			extent: make([]formula.Interval, axes+1), most: make([]float64, axes+1)}
	})

	count, random := min(formula.MaxRow, 32<<(2*axes)), rand.New(rand.NewPCG(1, 1))
	s.shares, s.inputs, s.states = hamiltonian.NewRows(axes+1), hamiltonian.NewRows(axes+1), make([][]float64, axes)
	for i := range s.shares {
		s.shares[i], s.inputs[i] = s.shares[i][:count], s.inputs[i][:count]
		for n, stratum := range random.Perm(count) {
			// A third lie on the box's faces, where a convex H is steepest.
			s.shares[i][n] = min(1, max(0, 1.5*float64(stratum)/float64(count)-0.25))
			if i < axes {
				s.states[i] = append(s.states[i], g.Axes[i].Coordinate(random.IntN(g.Axes[i].Nodes)))
			}
		}
	}
	return s
}

// Measure sets Most from a level: over its nodes at their own slopes, and over the box that holds all its slopes.
func (s *Speeds) Measure(v []float64, t float64) error {
	if err := s.ghosts.Fill(0, t); err != nil {
		return err
	}
	for worker := range s.threads {
		r := s.readers.Of(worker)
		for i := range r.most {
			r.extent[i], r.most[i] = Empty, 0
		}
	}
	instant, dx := s.program.At(t), s.ghosts.Dx()
	grid.Share(s.lattice, s.threads, grid.CheapTask, nil, func(worker, piece int) {
		node, _, n := s.lattice.Piece(piece)
		r := s.readers.Of(worker)
		r.Load(v, 0, &grid.Piece{Node: node, N: n})
		r.measure(r.rows.Evaluate(instant, &node, n), dx)
	})
	for i := range s.Most {
		box := Empty
		s.Most[i] = 0
		for worker := range s.threads {
			r := s.readers.Of(worker)
			box, s.Most[i] = Widen(box, []float64{r.extent[i].Lo, r.extent[i].Hi}), max(s.Most[i], r.most[i])
		}
		for n, share := range s.shares[i] {
			s.inputs[i][n] = box.Lo + float64(share*(box.Hi-box.Lo))
		}
	}
	for i, row := range s.inBox(len(s.inputs[0]), s.states, []float64{t}, s.inputs) {
		s.Most[i] = max(s.Most[i], Widen(Empty, row).Magnitude())
	}
	return nil
}

func (r *speedReader) measure(coefficients [][]float64, dx []float64) {
	near, axes := &r.Near, len(dx)
	widen := func(i int, row []float64, scale float64) {
		extent := Widen(Empty, row)
		r.extent[i] = Widen(r.extent[i], []float64{extent.Lo / scale, extent.Hi / scale})
	}
	for k := range axes {
		rise := r.inputs[k][:len(near.Centre)]
		kernel.Sub(rise, near.Right[k], near.Centre)
		widen(k, rise, dx[k])
	}
	centralSlopes(r.inputs[:axes], near, dx)
	r.inputs[axes] = near.Centre
	widen(axes, near.Centre, 1)
	for i, row := range r.evaluate(len(near.Centre), r.inputs, coefficients) {
		r.most[i] = max(r.most[i], Widen(Empty, row).Magnitude()) // the derivative of a length is NaN at 0
	}
}

// CFL is what some speeds add to the CFL number of a grid.
func CFL(speeds []float64, g *grid.Grid) (cfl float64) {
	for i, speed := range speeds {
		if i < len(g.Axes) {
			speed /= g.Axes[i].Dx
		}
		cfl += g.Dt * speed
	}
	return cfl
}

// term sets a row to minus the Courant number of an axis.
func (s *Speeds) term(k int) Term {
	return Term{New: func(*Rows) hamiltonian.Adder {
		courant := []float64{0}
		return func(out, _ []float64, _ *hamiltonian.Row) {
			courant[0] = -s.ghosts.Dt * s.Most[k] / s.ghosts.Axes[k].Dx
			kernel.Fill(out, courant)
		}
	}}
}

// Velocity is a term that sets a row to the best motion along an axis or, for a Hamiltonian formula, to the
// direction from which V's values come.
func (e *Equation) Velocity(k int, dx []float64) Term {
	if e.Hamiltonian.Given() {
		return e.ofSlopes(e.rate().Derivative(formula.Input(k)), dx)
	}
	f := compileRows(formula.Controls, e.States[k].Dynamics.Expr)
	argmin := hamiltonian.Operator[hamiltonian.Chooser]{New: func() hamiltonian.Chooser { return func([][]float64, *hamiltonian.Row) {} }}
	if e.States[k].Dynamics.Uses&formula.Controls != 0 {
		argmin = e.Argmin(dx)
	}
	return Term{Coefficients: slices.Concat(argmin.Coefficients, f.coefficients), New: func(*Rows) hamiltonian.Adder {
		choose, evaluate, a := argmin.New(), f.evaluator(), hamiltonian.NewRows(len(e.Controls))
		return func(out, _ []float64, row *hamiltonian.Row) {
			for j := range a {
				a[j] = a[j][:len(out)]
			}
			own := row.Coefficients[len(argmin.Coefficients):]
			choose(a, row)
			kernel.Fill(out, evaluate(len(out), a, own)[0])
		}
	}}
}
