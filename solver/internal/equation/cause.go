package equation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// ErrNotFinite is matched by the fault of a formula that is NaN or infinite.
var ErrNotFinite = errors.New("a formula is not finite")

type notFinite struct{ error }

func (e notFinite) Unwrap() []error { return []error{e.error, ErrNotFinite} }

// NotFinite is the fault of a formula that is NaN or infinite at a point.
func (e *Equation) NotFinite(f Formula, value float64, x, a []float64, t float64) error {
	cure := "make it finite there, or keep that point out of the ranges"
	// A solution with diffusion often divides by the time that has passed.
	if !e.Stationary() && t == e.First && f.Given() && f.Uses&formula.Inputs == 0 && Finite(f.At(x, a, e.Horizon()/2)) {
		first := "T"
		if t == 0 {
			first = "0"
		}
		cure = `make it finite there by giving its limit, as in "t == ` + first + ` ? LIMIT : FORMULA"`
	}
	return notFinite{f.Fault("%s is %g at %s; %s", f.Name, value, e.Place(x, a, t), cure)}
}

// ExactFormulas are the exact solution and all that is derived from it.
func (e *Equation) ExactFormulas() []Formula {
	derivative := func(expr *formula.Expr, which, by string) Formula {
		return Formula{expr, fmt.Sprintf("the %s of %s by %s", which, e.Value.Name, by), e.Value.Fault}
	}
	all := slices.Concat([]Formula{e.Value}, e.Gradient, e.Control)
	bends := e.ExactBends()
	for k, slope := range e.DerivedGradient() {
		if e.Gradient == nil || e.Manufactured {
			all = append(all, derivative(slope, "derivative", e.States[k].Name))
		}
		all = append(all, derivative(bends[k], "second derivative", e.States[k].Name))
	}
	if e.Manufactured {
		all = append(all, derivative(e.ExactChange(), "derivative", "t"))
	}
	return all
}

// SomeControls lists allowed controls, with the ends of the ranges and 0 among them.
func (e *Equation) SomeControls(count int) (controls [][]float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range count {
		a := make([]float64, len(e.Controls))
		for j, c := range e.Controls {
			if c.Values != nil {
				a[j] = c.Values[random.IntN(len(c.Values))]
			} else {
				scanned := c.Lo + (c.Hi-c.Lo)/128*float64(random.IntN(129))
				a[j] = []float64{min(max(0, c.Lo), c.Hi), c.Lo, c.Hi, scanned, scanned}[min(i, random.IntN(5))]
			}
		}
		if e.inBalls(a) {
			controls = append(controls, a)
		}
	}
	return controls
}

func (e *Equation) inBalls(a []float64) bool {
	for _, ball := range e.Balls {
		length := 0.0
		for j, value := range a {
			if ball.Controls&formula.Control(j).Uses != 0 {
				length = math.Hypot(length, value)
			}
		}
		if length > ball.Radius {
			return false
		}
	}
	return true
}

// A Point is where a formula can be evaluated. For a Hamiltonian formula, A has slopes and a value.
type Point struct {
	X, A []float64
	T    float64
}

// SomePoints are spread at random, and are the same for each call.
func (e *Equation) SomePoints(count int) (points []Point) {
	random, controls := rand.New(rand.NewPCG(2, 2)), e.SomeControls(4*count)
	for i := 0; i < count && len(controls) > 0; i++ {
		p := Point{A: controls[i%len(controls)], T: e.Horizon() * random.Float64()}
		for _, s := range e.States {
			p.X = append(p.X, s.Min+(s.Max-s.Min)*random.Float64())
		}
		for e.Hamiltonian.Given() && len(p.A) <= len(e.States) {
			p.A = append(slices.Clip(p.A), random.NormFloat64())
		}
		points = append(points, p)
	}
	return points
}

func (e *Equation) findNotFinite(x []float64, t float64, suspects []Formula) error {
	controls := e.SomeControls(2000)
	for _, suspect := range suspects {
		tried := controls
		switch {
		case suspect.Uses&formula.Inputs != 0:
			continue
		case suspect.Uses&formula.Controls == 0:
			tried = [][]float64{nil}
		}
		for _, a := range tried {
			if value := suspect.At(x, a, t); !Finite(value) {
				return e.NotFinite(suspect, value, x, a, t)
			}
		}
	}
	return nil
}

// Cause finds the formula that has made a quantity not finite at a node. It tries the suspects first.
func (e *Equation) Cause(quantity string, x []float64, t float64, suspects ...Formula) error {
	if suspects = append(suspects, e.Data()...); e.Manufactured {
		suspects = append(suspects, e.ExactFormulas()...)
	}
	if err := e.findNotFinite(x, t, suspects); err != nil {
		return err
	}
	if h := e.Hamiltonian; h.Given() {
		return notFinite{h.Fault("%s is not finite at %s, for the slopes and the value there; make it finite for every slope and v", h.Name, e.Place(x, nil, t))}
	}
	return fmt.Errorf("%s %w at %s, where the dynamics and the costs are finite; rescale the costs, or try a shorter time step or another boundary",
		quantity, ErrOverflow, e.Place(x, nil, t))
}

// ErrOverflow is matched where a quantity is not finite though every formula is.
var ErrOverflow = errors.New("overflows")
