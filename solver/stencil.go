package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/lines"
)

// Stencil is a [Method] given by its one-sided differences, which go into the same H as those of the built-in schemes.
type Stencil struct {
	Label string
	// Minus is D⁻V along an axis. A [Formula] has the names V[-4] to V[4] and dx; a Go function gets those ten as a.
	// Plus is D⁺V. If it is nil, it is the mirror image: −Minus with each V[i] read as V[-i].
	Minus, Plus Function
	// Time is "euler" if it is empty. Flux is "upwind" or, for a Hamiltonian formula, "lax-friedrichs".
	Time Integrator
	Flux Flux
}

// Integrator names a Runge–Kutta method: "euler", "ssp2", "ssp3", or the classical "rk4".
type Integrator string

// Integrators lists the integrators.
func Integrators() []Integrator { return []Integrator{"euler", "ssp2", "ssp3", "rk4"} }

// Flux names how D⁻V and D⁺V go into H: "upwind" or "lax-friedrichs", as in the schemes of those names.
type Flux string

// Fluxes lists the fluxes.
func Fluxes() []Flux { return []Flux{Flux(Upwind), Flux(LaxFriedrichs)} }

// Name is the label.
func (s Stencil) Name() string { return cmp.Or(s.Label, "stencil") }

// Start returns a [MultiStepper].
func (s Stencil) Start(p Problem, g Grid) (Stepper, error) { return startBuiltin(s, p, g) }

// Control makes the stencil a [ControlMethod].
func (s Stencil) Control(p Problem, g Grid) (Reader, error) {
	return readBuiltin(s, p, g, stepper.control)
}

// Slopes makes the stencil a [SlopeMethod].
func (s Stencil) Slopes(p Problem, g Grid) (Reader, error) {
	return readBuiltin(s, p, g, stepper.slopes)
}

// The inputs of a difference are V at each offset, then dx.
const (
	reach   = formula.StencilRadius
	dxInput = 2*reach + 1
)

func neighbour(offset int) *formula.Expr { return formula.Input(offset + reach) }

func mirrored(minus *formula.Expr) *formula.Expr {
	spare := formula.Input(dxInput + 1)
	for i := 1; i <= reach; i++ {
		minus = minus.Replace(neighbour(i), spare).Replace(neighbour(-i), neighbour(i)).Replace(spare, neighbour(-i))
	}
	return formula.Scale(-1, minus)
}

// Validate refuses differences that do not give the slope of a straight line, with a [Fault] of the field "Minus" or "Plus".
func (s Stencil) Validate() error {
	_, err := s.sided()
	return err
}

// sided returns D⁻V and D⁺V.
func (s Stencil) sided() (pair [2]*formula.Expr, err error) {
	switch {
	case s.Minus == nil:
		return pair, fault("Minus", 0, "the scheme %s has no differences; give D⁻V, as in (V[0] - V[-1]) / dx", s.Name())
	case s.Time != "" && !slices.Contains(Integrators(), s.Time):
		return pair, refuse(s, "has the unknown integrator %q; choose from %v", s.Time, Integrators())
	case s.Flux != "" && !slices.Contains(Fluxes(), s.Flux):
		return pair, refuse(s, "has the unknown flux %q; choose from %v", s.Flux, Fluxes())
	}
	names := formula.Names{"dx": formula.Input(dxInput)}
	for i := -reach; i <= reach; i++ {
		names[fmt.Sprintf("V[%d]", i)] = neighbour(i)
	}
	for side, f := range []Function{s.Minus, s.Plus} {
		field := []string{"Minus", "Plus"}[side]
		if f, err = bind(f, names); err != nil {
			return pair, fault(field, 0, "in the differences of %s: %v", s.Name(), err)
		}
		if f == nil {
			pair[side] = mirrored(pair[0])
			continue
		}
		pair[side] = formula.Of(f, 0, variables(dxInput+1, formula.Input)...).Replace(formula.Time(), formula.Const(0))
		if err := onStraightLines(pair[side]); err != nil {
			return pair, fault(field, 0, "the differences of %s are not consistent: %v; correct their weights, and divide by dx", s.Name(), err)
		}
	}
	return pair, nil
}

func onStraightLines(difference *formula.Expr) error {
	for _, line := range []struct{ slope, height, dx float64 }{{1, 0, 0.1}, {1, 3, 0.1}, {-2.5, 1, 0.03}, {40, -7, 0.5}} {
		inputs := make([]float64, dxInput+1)
		for i := range dxInput {
			inputs[i] = line.height + line.slope*line.dx*float64(i-reach)
		}
		inputs[dxInput] = line.dx
		if got := difference.At(nil, inputs, 0); !(math.Abs(got/line.slope-1) < 1e-6) {
			return fmt.Errorf("on a straight line of slope %g, with V[0] = %g and dx = %g, they give the slope %.6g", line.slope, line.height, line.dx, got)
		}
	}
	return nil
}

func (s Stencil) engine(e *equation.Equation) (engine, error) {
	pair, err := s.sided()
	if err != nil {
		return nil, err
	}
	if s.Flux == Flux(Upwind) && e.Hamiltonian.Given() {
		return nil, refuse(s, "has the upwind flux, and a Hamiltonian formula gives no direction of motion; use the flux lax-friedrichs")
	}
	stages := [][]lines.Stage{euler, ssp2, ssp3, rk4}[max(0, slices.Index(Integrators(), s.Time))]
	scheme := lines.Scheme{Radius: 1, Stages: stages, Central: s.Flux == Flux(LaxFriedrichs)}
	for i := 2; i <= reach; i++ {
		if (pair[0].Uses|pair[1].Uses)&(neighbour(i).Uses|neighbour(-i).Uses) != 0 {
			scheme.Radius = i
		}
	}
	scheme.Differences = func() lines.Differences { return compileDifferences(pair, scheme.Radius) }
	return differences{Scheme: scheme, effort: 20 * float64(len(stages)), mayOvershoot: ringing}.solving(e, s)
}

// compileDifferences makes a tape for each width of cell, into which that folds as a constant.
func compileDifferences(pair [2]*formula.Expr, radius int) lines.Differences {
	type compiled struct {
		*formula.Tape
		machine *formula.Machine
	}
	byWidth := map[float64]compiled{}
	return func(left, right []float64, v *grid.Line, dx float64) {
		c, known := byWidth[dx]
		if !known {
			across := func(slope *formula.Expr, width float64) *formula.Expr {
				return formula.Scale(width, slope.Replace(formula.Input(dxInput), formula.Const(dx)))
			}
			c.Tape = formula.Compile(formula.IsVariable, formula.WithReciprocals(across(pair[0], -dx), across(pair[1], dx))...)
			c.machine = c.NewMachine()
			byWidth[dx] = c
		}
		for i, leaf := range c.Leaves {
			c.machine.Leaves[i] = v[leaf.Index()-reach+radius]
		}
		rows := c.machine.Run(len(left))
		kernel.Fill(left, rows[0])
		kernel.Fill(right, rows[1])
	}
}
