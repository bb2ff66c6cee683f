package studyfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// Key is a key with its table, such as "mesh.dx", or a flag that stands in for one.
type Key string

// The keys at which faults are found after the file has been read.
const (
	ErrorsKey           Key = "errors"
	AllowKey            Key = "allow"
	LetKey              Key = "let"
	ExpectKey           Key = "expect"
	CommandKey          Key = "command"
	MeshKey             Key = "mesh"
	MeshDx              Key = "mesh.dx"
	MeshCells           Key = "mesh.cells"
	MeshDt              Key = "mesh.dt"
	MeshDtPerDx         Key = "mesh.dt_per_dx"
	MeasureWhere        Key = "measure.where"
	MeasureWhen         Key = "measure.when"
	ReferenceKey        Key = "reference"
	ReferenceDx         Key = "reference.dx"
	ReferenceCells      Key = "reference.cells"
	ReferenceDt         Key = "reference.dt"
	ReferenceScheme     Key = "reference.scheme"
	ReferenceSuccessive Key = "reference.successive"
	PlotTimes           Key = "plot.times"
	PlotFrom            Key = "plot.from"
)

// Errorf returns an error at the key, to which Place adds the file and the line.
func (k Key) Errorf(format string, args ...any) error {
	return &Error{Key: k, Err: fmt.Errorf(format, args...)}
}

// Error is bad input, with as much of its place as is known.
type Error struct {
	File string
	Line int
	Key  Key
	Err  error
}

func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Key != "" && !strings.HasPrefix(text, string(e.Key)+" ") {
		text = string(e.Key) + ": " + text
	}
	switch {
	case e.File == "":
		return text
	case e.Line == 0:
		return e.File + ": " + text
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, text)
}

func (e *Error) Unwrap() error { return e.Err }

// A place is a key in the index-th table of its name.
type place struct {
	key   Key
	index int
}

// problemKeys gives the key of each solver.Fault.Field.
var problemKeys = map[string]Key{
	"Horizon": "horizon", "ControlRadius": "control_radius", "Hamiltonian": "hamiltonian", "Method": "scheme",
	"States": "state", "States.Range": "state.range", "States.Boundary": "state.boundary", "States.BoundaryValue": "state.boundary_value",
	"States.Dynamics": "state.dynamics", "States.Diffusion": "state.diffusion",
	"Controls": "control", "Controls.Periodic": "control.periodic", "Balls": "ball",
	"Running": "cost.running", "Terminal": "cost.terminal", "Initial": "cost.initial", "Discount": "cost.discount", "Exit": "cost.exit",
	"AtLeast": "bounds.at_least", "AtMost": "bounds.at_most", "Minus": "method.minus", "Plus": "method.plus",
	"Exact.Value": "reference.value", "Exact.Gradient": "reference.gradient", "Exact.Control": "reference.control",
}

// Place makes an *Error of any error in a study's input. A key that the file leaves out is placed at its table.
// name stands for the file of a study that has none.
func (f *File) Place(name string, err error) error {
	at := place{}
	if keyed, ok := errors.AsType[*Error](err); ok && keyed.File != "" {
		return err
	} else if ok {
		at.key, err = keyed.Key, keyed.Err
	} else if fault, ok := errors.AsType[*solver.Fault](err); ok {
		at = place{problemKeys[fault.Field], fault.Index}
	}
	table, _, _ := strings.Cut(string(at.key), ".")
	for _, set := range f.Source.Set {
		err = fmt.Errorf("%w (with %s = %s)", err, set.Name, set.Value)
	}
	return &Error{cmp.Or(f.Source.File, name), cmp.Or(f.lines[at], f.lines[place{Key(table), at.index}]), at.key, err}
}

// A reworded error keeps its cause for errors.Is and errors.As.
type reworded struct {
	text  string
	cause error
}

func (e *reworded) Error() string { return e.text }
func (e *reworded) Unwrap() error { return e.cause }

// StepKey is the key that sets the meshes' time step.
func (m Meshes) StepKey() Key {
	if m.Dt != nil || m.DtOf != nil {
		return MeshDt
	}
	return MeshDtPerDx
}

// Reword gives a step past the CFL limit its cure in the keys of [mesh]. Other errors stay as they are.
// diffusive tells that the limit falls as h². The cure also holds for the steps of the other meshes.
func (m Meshes) Reword(err error, diffusive bool, others ...solver.StepError) error {
	step, ok := errors.AsType[*solver.StepError](err)
	if !ok {
		return err
	}
	// most is the largest multiple of unit(h) that is a stable time step on every mesh.
	most := func(unit func(h float64) float64) float64 {
		least := math.Inf(1)
		for _, s := range append(others, *step) {
			least = min(least, s.Dt/s.CFL/unit(s.H))
		}
		return least
	}
	both := func(limit float64) string {
		return fmt.Sprintf("%g, or %g for errors of A or of the slopes", roundDown(limit), roundDown(limit/2))
	}
	var cure string
	switch {
	case m.Dt != nil:
		cure = "make dt at most " + both(most(func(float64) float64 { return 1 }))
	case m.DtOf != nil:
		cure = "leave dt out, or multiply it by " + both(most(m.DtOf))
	case diffusive:
		cure = fmt.Sprintf(`with diffusion Δt must fall as h², so leave dt_per_dx out, or write dt = "%g*h^2" in its place`,
			roundDown(most(func(h float64) float64 { return h * h })))
	default:
		cure = "set dt_per_dx = " + both(most(func(h float64) float64 { return h }))
	}
	return &reworded{step.Cause() + "; " + cure, err}
}

// roundDown keeps two digits.
func roundDown(x float64) float64 {
	exponent := 1 - math.Floor(math.Log10(x))
	return math.Floor(x*math.Pow(10, exponent)*(1+1e-12)) / math.Pow(10, exponent)
}

// Warnings words the solver's warnings, with their cures in the file's keys.
func (m Meshes) Warnings(found []solver.Warning) (worded []record.Warning) {
	_, step, _ := strings.Cut(string(m.StepKey()), ".")
	cures := map[string]string{
		warning.Angle:      "add periodic = true under that [[control]]",
		warning.FastInTime: "set a smaller " + step + " under [mesh]",
		warning.Unstable:   "set a smaller " + step + " under [mesh], or widen the range of an extrapolate edge",
		warning.Seam:       `make the data periodic, or use boundary = "neumann"`,
		warning.Outflow:    `widen the range, or with a known solution use boundary = "exact"`,
	}
	for _, w := range found {
		w.Cure = cmp.Or(cures[w.Name], w.Cure)
		worded = append(worded, record.Warning{Name: w.Name, Text: w.String()})
	}
	return worded
}
