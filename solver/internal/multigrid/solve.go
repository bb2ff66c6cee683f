package multigrid

import (
	"gonum.org/v1/gonum/floats"

	"github.com/convstudy/convstudy/internal/par"
)

// The search directions that are kept, on the finest level and on the others, and how often the finest starts again.
const (
	directions       = 8
	coarseDirections = 2
	restarts         = 4
	// A small system keeps more directions, up to this many numbers. They serve where the coarse levels do not.
	spareNumbers = 2 << 20
)

// BytesPerRow is about the most that a Matrix with so many links in a row takes, with its Solver.
func BytesPerRow(links int) float64 { return 8*(2*directions+20) + 48*float64(links) }

// A Solver is Notay's K-cycle: conjugate residuals on each level, preconditioned by smoothing and by the next level.
type Solver struct {
	// The smoother and the coarse levels are those of monotone.
	matrix, monotone *Matrix
	inversePivots    []float64
	// weights make the rows' residuals comparable.
	weights []float64
	groups  []int
	coarse  *Solver

	residual, scratch, coarseB, coarseX []float64
	// images are the directions times the matrix and the weights. They are orthonormal.
	directions, images [][]float64
}

// New prepares for a matrix, which must not change while the Solver is used.
func New(matrix *Matrix) *Solver {
	m, n := matrix.monotone(), len(matrix.leaks)
	s := &Solver{matrix: matrix, monotone: m, inversePivots: m.inversePivots(), weights: make([]float64, n), residual: make([]float64, n), scratch: make([]float64, n)}
	for i, size := range m.leaks {
		for _, l := range m.row(i) {
			size += l.rate
		}
		s.weights[i] = 1 / size
	}
	if groups, coarse := m.coarsen(); len(coarse.leaks) > 0 {
		s.groups, s.coarse = groups, New(coarse)
		s.coarseB, s.coarseX = make([]float64, len(coarse.leaks)), make([]float64, len(coarse.leaks))
	}
	return s
}

// Solve sets x so that the residual of b falls by the given factor, and reports whether it did.
func (s *Solver) Solve(x, b []float64, factor float64, stop <-chan struct{}) bool {
	goal := factor * s.begin(x, b)
	for range restarts {
		if done := s.iterate(x, min(max(directions, spareNumbers/len(x)), 50), goal); done || par.Stopped(stop) {
			return done
		}
	}
	return false
}

func (s *Solver) begin(x, b []float64) (residual float64) {
	clear(x)
	return floats.Norm(floats.MulTo(s.residual, b, s.weights), 2)
}

func (s *Solver) iterate(x []float64, steps int, goal float64) (reached bool) {
	for step := 0; ; step++ {
		if size := floats.Norm(s.residual, 2); !(size > goal) || step == steps {
			return size <= goal
		}
		if step == len(s.directions) {
			s.directions, s.images = append(s.directions, make([]float64, len(x))), append(s.images, make([]float64, len(x)))
		}
		direction, image := s.directions[step], s.images[step]
		s.precondition(direction, floats.DivTo(image, s.residual, s.weights))
		s.matrix.multiply(image, direction)
		floats.Mul(image, s.weights)
		for before := range step {
			share := -floats.Dot(image, s.images[before])
			floats.AddScaled(image, share, s.images[before])
			floats.AddScaled(direction, share, s.directions[before])
		}
		length := floats.Norm(image, 2)
		if !(length > 0) {
			return false
		}
		floats.Scale(1/length, image)
		floats.Scale(1/length, direction)
		share := floats.Dot(s.residual, image)
		floats.AddScaled(x, share, direction)
		floats.AddScaled(s.residual, -share, image)
	}
}

func (s *Solver) precondition(x, b []float64) {
	s.monotone.smooth(x, b, s.inversePivots)
	if s.coarse == nil {
		return
	}
	s.monotone.multiply(s.scratch, x)
	clear(s.coarseB)
	for i, group := range s.groups {
		if group != noGroup {
			s.coarseB[group] += b[i] - s.scratch[i]
		}
	}
	s.coarse.iterate(s.coarseX, coarseDirections, 0.1*s.coarse.begin(s.coarseX, s.coarseB))
	for i, group := range s.groups {
		if group != noGroup {
			x[i] += s.coarseX[group]
		}
	}
	s.monotone.multiply(s.scratch, x)
	s.monotone.smooth(s.scratch, floats.SubTo(s.scratch, b, s.scratch), s.inversePivots)
	floats.Add(x, s.scratch)
}
