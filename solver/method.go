package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/solver/internal/equation"
)

// A Method is a scheme: the built-in ones, one from a study file, or the user's own.
//
// Start gets a problem whose functions can all be evaluated, and whose costs hold any manufactured source.
// After each step the solver applies the problem's bounds, exits and Dirichlet ends, and fails with [ErrUnstable]
// if V has outgrown its bound. It imposes no CFL limit on a user's method.
type Method interface {
	Name() string
	Start(Problem, Grid) (Stepper, error)
}

// A Stepper writes V on level−1 into earlier, from V on that level in later.
// It must not change later, or keep anything that decides the next step.
type Stepper interface {
	Step(ctx context.Context, earlier, later []float64, level int) error
}

// A MultiStepper can also take several steps in one call, as the built-in schemes do to stay in cache.
type MultiStepper interface {
	Stepper
	// Steps goes down by 1 to most levels, and returns how many.
	Steps(ctx context.Context, earlier, later []float64, level, most int) (int, error)
}

// A Reader fills some arrays over the nodes from V on a level.
type Reader func(ctx context.Context, out [][]float64, v []float64, level int) error

// A ControlMethod can also give A, for its errors, its figures and paths.
type ControlMethod interface {
	Method
	// Control returns what fills an array for each control.
	Control(Problem, Grid) (Reader, error)
}

// A SlopeMethod can also give D⁺V and D⁻V.
type SlopeMethod interface {
	Method
	// Slopes returns what fills an array of D⁺V for each state, and then one of D⁻V for each.
	Slopes(Problem, Grid) (Reader, error)
}

// An engine is a method as it solves one equation.
type engine interface {
	// estimate sets all but the minimiser and what depends on no method.
	estimate(g Grid) Estimate
	// overshoot is the share of V's range by which a stable run may leave it: 0 for a monotone scheme.
	overshoot() float64
	start(g Grid) (stepper, error)
}

// A stepper is a Stepper with every optional ability. Those that its estimate denies return an error.
type stepper interface {
	MultiStepper
	control(ctx context.Context, out [][]float64, v []float64, level int) error
	slopes(ctx context.Context, out [][]float64, v []float64, level int) error
}

// A builtin is a Method of this package. It refuses an equation that it cannot solve.
type builtin interface {
	Method
	engine(*equation.Equation) (engine, error)
}

func startBuiltin(method builtin, p Problem, g Grid) (stepper, error) {
	m, err := prepare(p, g.Mesh, Settings{Method: method, Minimiser: g.minimiser, Threads: g.threads})
	if err != nil {
		return nil, err
	}
	return m.engine.start(m.grid)
}

func readBuiltin(method builtin, p Problem, g Grid, read func(stepper, context.Context, [][]float64, []float64, int) error) (Reader, error) {
	s, err := startBuiltin(method, p, g)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, out [][]float64, v []float64, level int) error {
		return read(s, ctx, out, v, level)
	}, nil
}

// userEngine is a user's Method as an engine.
type userEngine struct {
	Method
	problem  Problem
	equation *equation.Equation
}

// A linear scheme of high order rings behind a steep front.
const ringing = 0.1

func (userEngine) overshoot() float64 { return ringing }

func (f userEngine) estimate(g Grid) Estimate {
	_, control := f.Method.(ControlMethod)
	_, slopes := f.Method.(SlopeMethod)
	return Estimate{CFL: f.equation.SampledCFL(g.layout, false), Control: control && len(f.problem.Controls) > 0, Slopes: slopes, Effort: 200,
		Memory: 8 * f.equation.ConstraintMemory(g.layout), ProbeMemory: wholeLevels(f.equation, g), Minimiser: "the method's own"}
}

func (f userEngine) start(g Grid) (stepper, error) {
	s := &guarded{equation: f.equation, name: f.Name(), layout: g.layout}
	err := s.guard(func() (err error) {
		if s.own, err = f.Start(f.problem, g); err == nil && s.own == nil {
			err = errors.New("its Start returned no Stepper")
		}
		return err
	})
	if method, ok := f.Method.(ControlMethod); ok {
		s.newControl = func() (Reader, error) { return method.Control(f.problem, g) }
	}
	if method, ok := f.Method.(SlopeMethod); ok {
		s.newSlopes = func() (Reader, error) { return method.Slopes(f.problem, g) }
	}
	if err != nil {
		return nil, err
	}
	return s, s.prepare(g)
}

// wholeLevels is the bytes of A and of both slopes on every node.
func wholeLevels(e *equation.Equation, g Grid) float64 {
	return 8 * g.Size() * float64(len(e.Controls)+2*len(e.States))
}

// A model is a problem, a mesh and a method that fit together.
type model struct {
	problem  Problem
	equation *equation.Equation
	grid     Grid
	name     string
	engine   engine
}

func prepare(problem Problem, mesh Mesh, settings Settings) (*model, error) {
	p, e, err := compile(problem, settings.Minimiser)
	if err == nil {
		err = mesh.validate(&p)
	}
	if err != nil {
		return nil, err
	}
	method := settings.method(&p)
	m := &model{problem: p, equation: e, grid: p.Grid(Mesh{slices.Clone(mesh.Cells), mesh.Steps}), name: method.Name()}
	m.grid.minimiser, m.grid.threads = settings.Minimiser, settings.threads()
	// A user's type that embeds one of ours has its methods too, but may have replaced Start.
	switch own := method.(type) {
	case Scheme, Stencil, *Stencil:
		m.engine, err = own.(builtin).engine(e)
	default:
		if m.engine = (userEngine{method, withSource(p, e), e}); e.Stationary() {
			err = refuseStationary(method)
		}
	}
	return m, err
}

func refuse(method Method, format string, args ...any) error {
	return fault("Method", 0, "the scheme %s %s", method.Name(), fmt.Sprintf(format, args...))
}
