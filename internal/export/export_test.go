package export

import (
	"path/filepath"
	"slices"
	"testing"

	"codeberg.org/sbinet/npyio/npz"

	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies"
)

func TestNPZHasTheShapeOfTheGrid(t *testing.T) {
	p := solver.Problem{Horizon: 1, States: []solver.State{{Name: "V", Max: 1}, {Name: "y", Max: 4}}, Controls: make([]solver.Control, 2)}
	v, a := []float64{1, 2, 3, 4, 5, 6}, []float64{6, 5, 4, 3, 2, 1}
	path := filepath.Join(t.TempDir(), "s.npz")
	levels := []studies.Level{{V: v, A: [][]float64{a, v}}, {Time: 1, V: a, A: [][]float64{v, v}}}
	if err := Save(path, &p, p.Grid(solver.Mesh{Cells: []int{1, 2}, Steps: 1}), levels); err != nil {
		t.Fatal(err)
	}
	archive, err := npz.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][]float64{"t": {0, 1}, "V.axis": {0, 1}, "y": {0, 2, 4}, "V": slices.Concat(v, a), "A_a1": slices.Concat(a, v)} {
		var got []float64
		if err := archive.Read(name+".npy", &got); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	if shape := archive.Header("V.npy").Descr.Shape; archive.Close() != nil || !slices.Equal(shape, []int{2, 2, 3}) {
		t.Errorf("the shape is %v", shape)
	}
}
