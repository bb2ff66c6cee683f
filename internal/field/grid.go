// Package field measures the solution that another program has stored, as an array on a uniform grid,
// against a formula or against the array of a finer mesh.
package field

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
)

// Placement says what the numbers of an array stand for.
type Placement string

// The placements.
const (
	Nodes    Placement = "nodes"    // values at the corners of the cells
	Centres  Placement = "centres"  // values at the centres of the cells
	Averages Placement = "averages" // means over the cells
)

// Placements lists them.
var Placements = []Placement{Nodes, Centres, Averages}

// Axis is one state.
type Axis struct {
	Name     string
	Min, Max float64
	// Periodic tells that the node at Max is the one at Min, and is not stored.
	Periodic bool
}

// Grid is the points at which a field is stored.
type Grid struct {
	Axes  []Axis
	Cells []int
	At    Placement
}

func (g Grid) dx(k int) float64 { return (g.Axes[k].Max - g.Axes[k].Min) / float64(g.Cells[k]) }

// points is the number of points along axis k.
func (g Grid) points(k int) int {
	if g.At == Nodes && !g.Axes[k].Periodic {
		return g.Cells[k] + 1
	}
	return g.Cells[k]
}

// offset is how far past the node of its index a point lies, in cells.
func (g Grid) offset() float64 {
	if g.At == Nodes {
		return 0
	}
	return 0.5
}

func (g Grid) coordinate(k, i int) float64 {
	if i == g.Cells[k] {
		return g.Axes[k].Max // round-off must not carry a formula out of its domain
	}
	return g.Axes[k].Min + float64((float64(i)+g.offset())*g.dx(k))
}

func (g Grid) shape() (shape []int) {
	for k := range g.Axes {
		shape = append(shape, g.points(k))
	}
	return shape
}

// Size is the number of points. It is a float64, since a mesh may have more than an int can count.
func (g Grid) Size() float64 { return product(g.shape()) }

func product(shape []int) float64 {
	size := 1.0
	for _, n := range shape {
		size *= float64(n)
	}
	return size
}

func (g Grid) volume() float64 {
	volume := 1.0
	for k := range g.Axes {
		volume *= g.dx(k)
	}
	return volume
}

// place writes a point.
func (g Grid) place(x []float64) string {
	parts := make([]string, len(x))
	for k := range x {
		parts[k] = fmt.Sprintf("%s = %.6g", g.Axes[k].Name, x[k])
	}
	return strings.Join(parts, ", ")
}

// An array is a field on one grid. It stays in the order of its file, which spares a copy.
type array struct {
	Grid
	values []float64
	// fortran tells that the first axis runs fastest, and not the last.
	fortran bool
	// timeTaken says which time these values are of, if the file has several.
	timeTaken string
	// columnsTaken is the header that a table without one was taken to have.
	columnsTaken string
	// precision is the relative round-off of the numbers as they were stored, or 0 if it is that of 64 bits or unknown.
	precision float64
}

// order lists the axes from the slowest to the fastest.
func (a *array) order() (axes []int) {
	for k := range a.Axes {
		axes = append(axes, k)
	}
	if a.fortran {
		slices.Reverse(axes)
	}
	return axes
}

// pointAt is the state at which values[offset] lies.
func (a *array) pointAt(offset int) []float64 {
	x := make([]float64, len(a.Axes))
	for _, k := range slices.Backward(a.order()) {
		x[k], offset = a.coordinate(k, offset%a.points(k)), offset/a.points(k)
	}
	return x
}

// transposed returns the same field in the other order.
func (a *array) transposed() *array {
	var strides, index formula.Index
	order, stride := a.order(), 1
	for _, k := range slices.Backward(order) {
		strides[k], stride = stride, stride*a.points(k)
	}
	other, from := *a, 0
	other.values, other.fortran = make([]float64, len(a.values)), !a.fortran
	for i := range other.values {
		other.values[i] = a.values[from]
		for _, k := range order {
			if index[k], from = index[k]+1, from+strides[k]; index[k] < a.points(k) {
				break
			}
			index[k], from = 0, from-a.points(k)*strides[k]
		}
	}
	return &other
}

// A slab is the points of an array that have some neighbouring indices on its slowest axis.
// Work goes slab by slab, so that no second array of the whole size is needed.
type slab struct {
	*array
	// first is the slab's first index on the slowest axis, and start the place of its first value.
	first, start int
	lattice      formula.Lattice
}

const pointsPerSlab = 256 << 10

func (s *slab) own() []float64 { return s.values[s.start:][:s.lattice.Size()] }

func (a *array) slabs(yield func(*slab) bool) {
	axis := func(k, from, to int) formula.Axis {
		nodes := make([]float64, to-from)
		for i := range nodes {
			nodes[i] = a.coordinate(k, from+i)
		}
		return formula.Axis{State: k, Nodes: nodes}
	}
	order := a.order()
	lattice, slowest := make(formula.Lattice, 1, len(order)), order[0]
	for _, k := range order[1:] {
		lattice = append(lattice, axis(k, 0, a.points(k)))
	}
	plane := len(a.values) / a.points(slowest)
	for first, planes := 0, max(1, pointsPerSlab/plane); first < a.points(slowest); first += planes {
		lattice[0] = axis(slowest, first, min(first+planes, a.points(slowest)))
		if !yield(&slab{array: a, first: first, start: first * plane, lattice: lattice}) {
			return
		}
	}
}
