package solver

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
