package field

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func FuzzNPY(f *testing.F) { fuzzReader(f, readNPY, ".npy") }
func FuzzNPZ(f *testing.F) { fuzzReader(f, readNPZ, ".npz") }

func FuzzText(f *testing.F) {
	for _, text := range texts {
		f.Add([]byte(text))
	}
	fuzzReader(f, readText, ".txt", ".csv")
}

// Whatever a file holds, it is refused or gives an array of the grid's size.
func fuzzReader(f *testing.F, read func(context.Context, source, request) (*array, error), extensions ...string) {
	for _, path := range samples(f) {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		if slices.Contains(extensions, filepath.Ext(path)) {
			f.Add(data)
		}
	}
	grids := []Grid{twoByThree, {unitAxes("X"), []int{3}, Centres}, {unitAxes("xyz"), []int{2, 1, 3}, Averages}}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, g := range grids {
			if a, err := read(t.Context(), bytes.NewReader(data), request{g, "u"}); err == nil && float64(len(a.values)) != g.Size() {
				t.Fatalf("got %d values for %v", len(a.values), g.shape())
			}
		}
	})
}
