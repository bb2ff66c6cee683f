// Package export writes a solution with its axes, for other programs to read.
package export

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npz"

	"github.com/convstudy/convstudy/internal/atomicfile"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies"
)

// An axis is t or a state. A field has a flat array for each time.
type (
	axis struct {
		name  string
		nodes []float64
	}
	field struct {
		name   string
		levels [][]float64
	}
)

var writers = map[string]func(io.Writer, []axis, []field) error{".npz": writeNPZ, ".csv": writeCSV}

// Check refuses a path that names no known format, or a folder.
func Check(path string) error {
	if info, err := os.Stat(path); writers[strings.ToLower(filepath.Ext(path))] == nil || err == nil && info.IsDir() {
		return fmt.Errorf("cannot save to %q; name a file that ends in .npz or .csv", path)
	}
	return nil
}

// Save writes t, each state's nodes, V and A to a path that Check has passed.
// With several controls, A is split into A_NAME for each.
func Save(path string, problem *solver.Problem, grid solver.Grid, levels []studies.Level) error {
	states, controls := problem.Names()
	axes, fields := []axis{{name: "t"}}, []field{{name: "V"}}
	controls = controls[:len(levels[0].A)] // a scheme need not give A
	for _, name := range controls {
		fields = append(fields, field{name: "A_" + name})
	}
	if len(controls) == 1 {
		fields[1].name = "A"
	}
	for _, level := range levels {
		axes[0].nodes = append(axes[0].nodes, level.Time)
		for i, values := range slices.Concat([][]float64{level.V}, level.A) {
			fields[i].levels = append(fields[i].levels, values)
		}
	}
	for k, name := range states {
		a := axis{name: name}
		if slices.ContainsFunc(fields, func(f field) bool { return f.name == name }) {
			a.name += ".axis"
		}
		for i := range grid.Nodes[k] {
			a.nodes = append(a.nodes, grid.Coordinate(k, i))
		}
		axes = append(axes, a)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return writers[strings.ToLower(filepath.Ext(path))](w, axes, fields) })
}

func writeNPZ(w io.Writer, axes []axis, fields []field) (err error) {
	buffered := bufio.NewWriter(w)
	archive := npz.NewWriter(buffered)
	for _, a := range axes {
		if err == nil {
			err = archive.Write(a.name+".npy", a.nodes)
		}
	}
	for _, f := range fields {
		if err == nil {
			err = archive.Write(f.name+".npy", shaped(f.levels, axes))
		}
	}
	if err == nil {
		err = archive.Close()
	}
	if err == nil {
		err = buffered.Flush()
	}
	return err
}

// shaped copies the levels into nested arrays, from whose type the library takes the shape.
func shaped(levels [][]float64, axes []axis) any {
	shape := reflect.TypeFor[float64]()
	for _, a := range slices.Backward(axes) {
		shape = reflect.ArrayOf(len(a.nodes), shape)
	}
	array := reflect.New(shape)
	flat := reflect.SliceAt(reflect.TypeFor[float64](), array.UnsafePointer(), len(levels)*len(levels[0]))
	for i, level := range levels {
		reflect.Copy(flat.Slice(i*len(level), flat.Len()), reflect.ValueOf(level))
	}
	return array.Elem().Interface()
}

// writeCSV has a row for each time and node. Names start with a letter or _, so none is a spreadsheet's formula.
func writeCSV(w io.Writer, axes []axis, fields []field) error {
	out, row := csv.NewWriter(w), []string{}
	for _, a := range axes {
		row = append(row, a.name)
	}
	for _, f := range fields {
		row = append(row, f.name)
	}
	err, nodes := out.Write(row), len(fields[0].levels[0])
	for i := 0; err == nil && i < nodes*len(axes[0].nodes); i++ {
		rest := i
		for k, a := range slices.Backward(axes) {
			row[k], rest = strconv.FormatFloat(a.nodes[rest%len(a.nodes)], 'g', -1, 64), rest/len(a.nodes)
		}
		for k, f := range fields {
			row[len(axes)+k] = strconv.FormatFloat(f.levels[i/nodes][i%nodes], 'g', -1, 64)
		}
		err = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
