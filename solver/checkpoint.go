package solver

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

// A checkpoint is the level and the number of nodes, then V. Where that number is negative, what the solver has seen
// for its warnings follows, as its length and its JSON.

const (
	numbersPerWrite = 8 << 10
	maxSeenBytes    = 1 << 20
)

// Save writes the level and V, for Restore. While a probe's Tap holds levels, it writes the level before them.
func (s *Solver) Save(w io.Writer) error {
	value := s.value
	if s.passed > 0 {
		value = s.spare
	}
	seen, err := json.Marshal(s.watch.Seen)
	write := func(data any) {
		if err == nil {
			err = binary.Write(w, binary.LittleEndian, data)
		}
	}
	write([2]int64{int64(s.level + s.passed), -int64(len(value))})
	for chunk := range slices.Chunk(value, numbersPerWrite) {
		write(chunk)
	}
	write(int64(len(seen)))
	write(seen)
	return err
}

// Restore goes back to what Save wrote for the same problem, mesh and scheme. After an error the solver is as it was.
func (s *Solver) Restore(r io.Reader) (err error) {
	read := func(data any) {
		if err == nil {
			err = binary.Read(r, binary.LittleEndian, data)
		}
	}
	var head [2]int64
	s.passed = 0
	if read(&head); err == nil && (head[0] < 0 || head[0] > int64(s.grid.Steps) || max(head[1], -head[1]) != int64(len(s.value))) {
		return fmt.Errorf("level %d of %d nodes was saved from another mesh", head[0], max(head[1], -head[1]))
	}
	for chunk := range slices.Chunk(s.spare, numbersPerWrite) {
		read(chunk)
	}
	seen := s.watch.Seen
	if head[1] < 0 {
		var length int64
		read(&length)
		text := make([]byte, min(max(length, 0), maxSeenBytes))
		if read(text); err == nil {
			err = json.Unmarshal(text, &seen)
		}
	}
	if err == nil {
		s.watch.Seen = seen
		s.accept(int(head[0]))
	}
	return err
}
