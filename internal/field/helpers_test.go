package field

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/norm"
)

func parse(t testing.TB, text string) *formula.Expr {
	t.Helper()
	e, err := formula.Parse(text, formula.Names{"x": formula.State(0), "y": formula.State(1), "z": formula.State(2)})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// unitAxes has an axis over [0, 1] for each letter. A capital one is periodic.
func unitAxes(letters string) (axes []Axis) {
	for _, letter := range strings.Split(letters, "") {
		axes = append(axes, Axis{strings.ToLower(letter), 0, 1, letter != strings.ToLower(letter)})
	}
	return axes
}

// npy writes a file whose numbers are a slice of any fixed-size type, in the order of the file.
func npy(descr string, fortran bool, shape []int, numbers any) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s,), }\n", descr, map[bool]string{true: "True", false: "False"}[fortran], joined(shape, ", "))
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	data, _ := binary.Append(append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))), header...), order, numbers)
	return data
}

func npz(method uint16, name string, member []byte) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	w, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method})
	_, _ = w.Write(member)
	_ = archive.Close()
	return data.Bytes()
}

func write(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// stored writes a mesh on which the point x, with cells of the widths dx, holds value(x, dx).
func stored(t testing.TB, f *Field, fortran bool, value func(x, dx []float64) float64, cells ...int) *Mesh {
	t.Helper()
	a := &array{Grid: Grid{f.Axes, cells, f.At}, fortran: fortran}
	var dx []float64
	for k := range cells {
		dx = append(dx, a.dx(k))
	}
	for i := range int(a.Size()) {
		a.values = append(a.values, value(a.pointAt(i), dx))
	}
	return &Mesh{H: dx[0], Cells: cells, Path: write(t, "u.npy", npy("<f8", fortran, a.shape(), a.values))}
}

func measured(t testing.TB, f *Field, rows ...Row) Result {
	t.Helper()
	result, err := f.Measure(t.Context(), []*norm.Norm{norm.L1, norm.L2, norm.Linf}, rows)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
