package solver

import (
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/lines"
)

// UpwindStep states the scheme of Inoue et al. at one node of level j. Every fast path is tested against it.
//
//	H(a) = Σₖ [max(fₖ,0)·D⁺ₖV + min(fₖ,0)·D⁻ₖV] + g      Aⱼ = argmin H      Vⱼ₋₁ = Vⱼ + Δt·H(Aⱼ)
//
// v is V at the node, and left and right at its neighbours on each axis. f and g are taken at the node and at tⱼ.
func UpwindStep(v float64, left, right, dx []float64, dt float64,
	f func(a []float64) []float64, g func(a []float64) float64,
	argmin func(H func(a []float64) float64) []float64,
) (earlier float64, control []float64) {
	H := func(a []float64) float64 {
		sum := g(a)
		for k, fk := range f(a) {
			Dplus, Dminus := (right[k]-v)/dx[k], (v-left[k])/dx[k]
			sum += max(fk, 0)*Dplus + min(fk, 0)*Dminus
		}
		return sum
	}
	A := argmin(H)
	return v + dt*H(A), A
}

func upwind(e *equation.Equation) (engine, error) {
	if e.Hamiltonian.Given() {
		return nil, refuse(Upwind, "needs the direction of the motion, which a Hamiltonian formula does not give; use lax-friedrichs, or an ENO or WENO scheme")
	}
	if e.Stationary() {
		return stationaryUpwind{e}, nil
	}
	return differences{Scheme: lines.Scheme{Radius: 1, Stages: euler, Limited: true}, order: 1, effort: 1}.solving(e, Upwind)
}
