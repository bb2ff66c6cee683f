package grid

import "github.com/convstudy/convstudy/internal/par"

// Nodes that are worth a task of their own, where they are cheap and where each takes a search.
const (
	CheapTask  = 64 << 10
	CostlyTask = 64
)

// Pieces is a lattice, or its bundles.
type Pieces interface {
	Pieces() int
	Size() int
}

// Share calls visit for each piece of a lattice, on threads, until stop is closed.
// Calls that overlap have different workers.
func Share(lattice Pieces, threads, nodesPerTask int, stop <-chan struct{}, visit func(worker, piece int)) {
	pieces := lattice.Pieces()
	tasks := max(1, min(pieces, lattice.Size()/max(1, nodesPerTask), 16*threads))
	par.For(threads, tasks, func(worker, task int) {
		for piece := pieces * task / tasks; piece < pieces*(task+1)/tasks && !par.Stopped(stop); piece++ {
			visit(worker, piece)
		}
	})
}

// PerWorker makes something for each worker, on first use.
type PerWorker[T any] struct {
	made []*T
	make func() *T
}

// NewPerWorker serves so many workers.
func NewPerWorker[T any](threads int, maker func() *T) PerWorker[T] {
	return PerWorker[T]{make([]*T, threads), maker}
}

// Of returns a worker's own.
func (p PerWorker[T]) Of(worker int) *T {
	if p.made[worker] == nil {
		p.made[worker] = p.make()
	}
	return p.made[worker]
}
