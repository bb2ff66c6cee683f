// Package lines steps an equation by the method of lines: one-sided differences in space, and Runge–Kutta in time.
package lines

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// Differences sets left to −Δx·D⁻V and right to Δx·D⁺V, which are the neighbours of a node of value 0 with those slopes.
type Differences func(left, right []float64, v *grid.Line, dx float64)

// Scheme is a choice of differences, flux and time integrator.
type Scheme struct {
	Radius int
	// Differences makes them for one goroutine. It is nil for first differences.
	Differences func() Differences
	// Central takes H at the mean of D⁻V and D⁺V, and adds Lax–Friedrichs dissipation.
	Central bool
	Stages  []Stage
	// Limited imposes the CFL limit.
	Limited bool
}

// A Stage takes an Euler step from the result of the stage before, whose time lies a fraction At of the step on.
// It then blends that, by Weight, with the level.
//
// In the classical form, which has Shares, the step starts from the level instead, and Share of it goes into the result.
type Stage struct{ At, Weight, Share float64 }

// spares is the number of arrays that a step needs besides its two levels.
func (s *Scheme) spares() int {
	if s.Stages[0].Share != 0 {
		return 2
	}
	return min(len(s.Stages)-1, 1)
}

// A View is V around some nodes as a scheme sees it. It serves one goroutine.
type View struct {
	grid.Stencil
	At equation.Rows

	scheme         *Scheme
	differences    Differences
	bend           func()
	sided, central hamiltonian.Row
	scratch        [formula.MaxStates][4][]float64
}

// NewView takes ghosts of the scheme's radius.
func (s *Scheme) NewView(e *equation.Equation, ghosts *grid.Ghosts) *View {
	v := &View{Stencil: grid.Stencil{Ghosts: ghosts}, scheme: s}
	if v.At.Near, v.At.Sided = &v.Near, &v.Near; s.Differences != nil {
		v.differences, v.At.Sided = s.Differences(), &v.sided
	}
	if v.At.Slopes = v.At.Sided; s.Central {
		v.At.Slopes = &v.central
	}
	v.bend = e.Bender(&v.At)
	return v
}

// FirstOrder reads V by first differences, as the upwind scheme does.
var FirstOrder = Scheme{Radius: 1}

// plain tells that Difference has nothing to do.
func (v *View) plain() bool { return v.At.Slopes == &v.Near && v.bend == nil }

// Difference sets the scheme's slopes from what the stencil holds.
func (v *View) Difference() {
	n := len(v.Near.Centre)
	v.sided.Centre, v.central.Centre = hamiltonian.Zeros[:n], hamiltonian.Zeros[:n]
	for k := range v.Axes {
		scratch := &v.scratch[k]
		if v.differences != nil {
			v.sided.Left[k], v.sided.Right[k] = grid.Room(&scratch[0], n), grid.Room(&scratch[1], n)
			v.differences(v.sided.Left[k], v.sided.Right[k], &v.Lines[k], v.Axes[k].Dx)
		}
		if v.scheme.Central {
			v.central.Left[k], v.central.Right[k] = grid.Room(&scratch[2], n), grid.Room(&scratch[3], n)
			kernel.Central(v.central.Left[k], v.central.Right[k], v.At.Sided.Left[k], v.At.Sided.Right[k])
		}
	}
	if v.bend != nil {
		v.bend()
	}
}

// Slopes sets D⁺V and D⁻V along each axis, after Difference.
func (v *View) Slopes(plus, minus [][]float64) {
	sided := v.At.Sided
	for k := range plus {
		dx := []float64{v.Axes[k].Dx}
		kernel.Sub(plus[k], sided.Right[k], sided.Centre)
		kernel.Sub(minus[k], sided.Centre, sided.Left[k])
		kernel.Div(plus[k], plus[k], dx)
		kernel.Div(minus[k], minus[k], dx)
	}
}
