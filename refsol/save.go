package refsol

import (
	"encoding/binary"
	"io"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/norm"
)

// scaledTotals opens what a comparison saves. In format 1 the next level stands there, which is never below -1.
const scaledTotals int64 = -2

// Save writes the state of the stream and its solvers, for Restore.
func (s *Stream) Save(w io.Writer) (err error) {
	if s.reference != nil {
		err = s.reference.Save(w)
	}
	for _, c := range s.comparisons {
		if err == nil {
			err = c.mesh.Save(w)
		}
		for _, part := range slices.Concat([]any{scaledTotals, &c.progress, c.totals}, c.laterInChunks()) {
			if err == nil {
				err = binary.Write(w, binary.LittleEndian, part)
			}
		}
	}
	return err
}

// Restore goes back to what a stream that was made alike saved. It then ends with the same bits.
// After an error the stream is of no use.
func (s *Stream) Restore(r io.Reader) (err error) {
	if s.reference != nil {
		err = s.reference.Restore(r)
	}
	read := func(parts ...any) {
		for _, part := range parts {
			if err == nil {
				err = binary.Read(r, binary.LittleEndian, part)
			}
		}
	}
	for _, c := range s.comparisons {
		if err == nil {
			err = c.mesh.Restore(r)
		}
		var opening int64
		if read(&opening); opening == scaledTotals {
			read(&c.progress, c.totals)
		} else {
			var old format1
			read(&old)
			c.takeFormat1(opening, &old)
		}
		read(c.laterInChunks()...)
	}
	return err
}

// laterInChunks bounds the copies that package binary makes.
func (c *comparison) laterInChunks() (chunks []any) {
	for chunk := range slices.Chunk(c.later, 8<<10) {
		chunks = append(chunks, chunk)
	}
	return chunks
}

// format1 is what follows the next level in saved work of format 1. It has unscaled sums for each of format1Norms.
type format1 struct {
	Held    int64
	Sums    [4][3]float64
	Elapsed time.Duration
}

var format1Norms = []*norm.Norm{norm.L1, norm.L2, norm.Linf}

func (c *comparison) takeFormat1(next int64, old *format1) {
	c.progress = progress{Next: next, Held: old.Held, Elapsed: old.Elapsed}
	points, totals := (int64(c.grid.Steps)-next)*int64(c.grid.Size()), c.totals[:0]
	for q, sums := range old.Sums {
		for _, n := range c.errors.norms[q] {
			if i := slices.Index(format1Norms, n); i >= 0 {
				totals = append(totals, norm.Total{Sum: sums[i], Points: points})
			}
		}
	}
}
