package refsol

import (
	"context"
	"encoding/binary"
	"io"
	"slices"
	"time"

	"github.com/convstudy/convstudy/solver"
)

// Stream steps some meshes of one problem down to t = 0 beside their reference, and adds up their errors.
//
// Where a mesh is not [Nested] in the reference, V is interpolated multilinearly in space and time. The other
// quantities come from the reference's nearest node, on its last level at or before that time.
type Stream struct {
	reference   *solver.Solver
	errors      []Error
	comparisons []*comparison
}

// NewStream takes new solvers. With a nil reference, the meshes are measured against their problem's exact solution.
// For successive differences, make a stream for each mesh with the next finer one as its reference.
func NewStream(errors []Error, reference *solver.Solver, meshes ...*solver.Solver) (*Stream, error) {
	s := &Stream{reference: reference, errors: errors}
	for _, mesh := range meshes {
		c, err := newComparison(mesh, reference, errors)
		if err != nil {
			return nil, err
		}
		s.comparisons = append(s.comparisons, c)
	}
	return s, nil
}

func (s *Stream) needs() int {
	level := -1
	for _, c := range s.comparisons {
		level = max(level, c.needs())
	}
	return level
}

// Done tells whether every level has been measured.
func (s *Stream) Done() bool { return s.needs() < 0 }

// Step does a little work, in which no mesh goes down more than one level. If ctx ends it, the stream can
// still be saved or stepped on.
func (s *Stream) Step(ctx context.Context) error {
	level := s.needs()
	if level >= 0 && s.reference != nil && s.reference.Level() > level {
		stop := 0
		for _, c := range s.comparisons {
			if !c.tapped {
				stop = max(stop, c.needs())
			}
		}
		return s.reference.Step(ctx, stop)
	}
	for _, c := range s.comparisons {
		if level >= 0 && c.needs() == level {
			if err := c.advance(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// Result returns, once the stream is done, the errors of one mesh in the order asked for,
// and the time spent on solving and measuring that mesh.
func (s *Stream) Result(mesh int) (errors []float64, elapsed time.Duration) {
	c := s.comparisons[mesh]
	for _, e := range s.errors {
		quantity, norm, _ := e.parts()
		errors = append(errors, c.Sums.norm(quantity, norm, c.grid))
	}
	return errors, c.Elapsed
}

// Save writes the state of the stream and its solvers, for Restore.
func (s *Stream) Save(w io.Writer) error {
	return s.transfer(func(one *solver.Solver) error { return one.Save(w) },
		func(p *progress) error { return binary.Write(w, binary.LittleEndian, p) },
		func(row []float64) error { return binary.Write(w, binary.LittleEndian, row) })
}

// Restore goes back to what a stream that was made alike saved. It then ends with the same bits.
// After an error the stream is of no use.
func (s *Stream) Restore(r io.Reader) error {
	return s.transfer(func(one *solver.Solver) error { return one.Restore(r) },
		func(p *progress) error { return binary.Read(r, binary.LittleEndian, p) },
		func(row []float64) error { return binary.Read(r, binary.LittleEndian, row) })
}

func (s *Stream) transfer(solved func(*solver.Solver) error, summed func(*progress) error, held func([]float64) error) (err error) {
	if s.reference != nil {
		err = solved(s.reference)
	}
	for _, c := range s.comparisons {
		if err == nil {
			err = solved(c.mesh)
		}
		if err == nil {
			err = summed(&c.progress)
		}
		for chunk := range slices.Chunk(c.later, 8<<10) {
			if err == nil {
				err = held(chunk)
			}
		}
	}
	return err
}
