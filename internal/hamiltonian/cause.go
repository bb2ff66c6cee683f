package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// Part is a part of a Problem.
type Part int

// The parts that can be a Cause.
const (
	// Dynamics is f on an axis. It has a closed form if it is affine in the controls.
	Dynamics Part = iota
	// Diffusion is d on an axis, and Running is g. They have one if they are quadratic, with or without terms l·|u| for affine u.
	Diffusion
	Running
	// Players is a game in which the minimisers have a range, and share an axis or a cost with the maximisers.
	Players
	// Coupling is controls whose formulas would have a closed form, but which are too many or are linked across a ball.
	Coupling
)

// A Cause is a part of a Problem, and the controls that it concerns.
type Cause struct {
	Part Part
	// Axis is set for Dynamics and Diffusion.
	Axis     int
	Controls formula.Uses
}

func distinct(causes []Cause) (list []Cause) {
	for _, c := range causes {
		if !slices.Contains(list, c) {
			list = append(list, c)
		}
	}
	return list
}

// formulasWhere names the formulas that depend on some of the controls and pass a test.
func (p *Problem) formulasWhere(controls formula.Uses, test func(e *formula.Expr, part Part) bool) (causes []Cause) {
	try := func(e *formula.Expr, part Part, axis int) {
		if e.Uses&controls != 0 && test(e, part) {
			causes = append(causes, Cause{part, axis, e.Uses & controls})
		}
	}
	for k, f := range p.Dynamics {
		try(f, Dynamics, k)
	}
	for k, d := range p.Diffusion {
		try(d, Diffusion, k)
	}
	try(p.Running, Running, 0)
	return causes
}

// whySearched explains a block of one player that has no closed form.
func (p *Problem) whySearched(b block) []Cause {
	causes := p.formulasWhere(b.controls, func(e *formula.Expr, part Part) bool {
		if part == Dynamics {
			_, ok := affineIn(e, b.controls)
			return !ok
		}
		rest, _ := kinksIn(e, b.controls)
		_, ok := quadraticIn(rest, b.controls)
		return !ok
	})
	if causes == nil {
		return []Cause{{Part: Coupling, Controls: b.controls}}
	}
	return causes
}
