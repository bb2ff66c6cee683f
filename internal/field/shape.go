package field

import (
	"fmt"
	"slices"
	"strings"
)

// timesIn checks the shape in which the array is stored, and returns how many times that holds.
func (a *array) timesIn(shape []int) (int, error) {
	want := a.shape()
	switch {
	case slices.Equal(withoutOnes(shape), withoutOnes(want)): // a column, or one layer of a code for more dimensions
		return 1, nil
	case len(shape) == len(want)+1 && shape[0] > 0 && slices.Equal(shape[1:], want):
		a.timeTaken = "the last entry of its first axis"
		return shape[0], nil
	}
	return 0, a.wrongShape(shape, a.likelyCause(shape))
}

func (g Grid) wrongShape(shape []int, cause string) error {
	return fmt.Errorf("the array has the shape %s, where %s cells with at = %q have %s; %s", shapeText(shape), g.cellsText(), g.At, shapeText(g.shape()), cause)
}

func withoutOnes(shape []int) []int {
	return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
}

func joined(counts []int, separator string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(counts), "[]"), " ", separator)
}

func shapeText(shape []int) string { return "(" + joined(shape, ", ") + ")" }

func (g Grid) cellsText() string { return joined(g.Cells, " × ") }

// likelyCause says why a shape may be wrong, and what to do.
func (g Grid) likelyCause(shape []int) string {
	want := g.shape()
	switch axes := len(want); {
	case product(shape) == 0:
		return "it is empty, so check what the program writes"
	case len(shape) == axes+1 && slices.Equal(shape[:axes], want):
		return "its last axis is one too many: put time first, and store each component as a field of its own"
	case len(withoutOnes(shape)) == 1 && product(shape) == g.Size():
		return "it seems to be flattened, which hides the order of its axes: reshape it before it is written"
	case len(shape) == axes+1:
		return g.causeAlongAxes(withoutTime(shape))
	case len(shape) != axes:
		return fmt.Sprintf("it needs an axis for each of the %d [[state]], and may have one more in front for time", axes)
	}
	return g.causeAlongAxes(shape)
}

func withoutTime(shape []int) []int {
	if last := len(shape) - 1; shape[last] == 1 {
		return shape[:last]
	}
	return shape[1:]
}

func (g Grid) causeAlongAxes(shape []int) string {
	want, other := g.shape(), g
	if other.At = Nodes; g.At == Nodes {
		other.At = Centres
	}
	if slices.Equal(slices.Sorted(slices.Values(shape)), slices.Sorted(slices.Values(want))) {
		return "its axes seem to be in another order: list the [[state]] in the array's order, or transpose it"
	}
	k := 0
	for shape[k] == want[k] {
		k++
	}
	name, extra := g.Axes[k].Name, shape[k]-want[k]
	switch otherFits := slices.Equal(shape, other.shape()); {
	case otherFits && g.At != Nodes:
		return `that is the shape of the nodes: write at = "nodes"`
	case otherFits:
		return fmt.Sprintf(`that is the shape of the cells: write at = "centres" or "averages", or boundary = "periodic" if the last node of %s is not stored; `+
			"but if the program takes its number for a count of nodes, make it add 1", name)
	case extra == -1 && g.At == Nodes:
		return fmt.Sprintf(`the last node of %s seems not to be stored: give that [[state]] boundary = "periodic"`, name)
	case extra == 1 && g.Axes[k].Periodic:
		return fmt.Sprintf(`both ends of %s seem to be stored: remove its boundary = "periodic", and use at = "nodes"`, name)
	case extra == -2 && g.At == Nodes, extra == -1:
		return fmt.Sprintf("only the inner nodes of %s seem to be stored: write its boundary values too, with at = \"nodes\"", name)
	case 0 < extra && extra <= 12 && extra%2 == 0:
		return fmt.Sprintf("it seems to have %d ghost cell(s) at each end of %s: leave them out when it is written", extra/2, name)
	case 0 < extra && extra <= 13 && !g.Axes[k].Periodic:
		return fmt.Sprintf("it seems to have ghost cells along %s, and to fit at = %q: leave them out when it is written", name, other.At)
	}
	return "it seems to be of another mesh: check that the program takes the mesh that it is given, and counts cells and not nodes"
}
