package corpus

import (
	"math"
	"math/cmplx"
)

// tridiagonal solves for u[1] to u[n−1], given u[0] and u[n] and each equation's three coefficients and right side.
func tridiagonal(n int, first, last float64, equation func(i int) (left, centre, right, side float64)) []float64 {
	u, ratio := make([]float64, n+1), make([]float64, n)
	u[0], u[n] = first, last
	for i := 1; i < n; i++ {
		left, centre, right, side := equation(i)
		pivot := centre - left*ratio[i-1]
		ratio[i], u[i] = right/pivot, (side-left*u[i-1])/pivot
	}
	for i := n - 1; i > 0; i-- {
		u[i] -= ratio[i] * u[i+1]
	}
	return u
}

// nodalError is the discrete Lᵖ distance of u from exact on n cells of [0, 1].
func nodalError(u []float64, n int, p float64, exact function) (total float64) {
	for i := range u {
		if distance := math.Abs(u[i] - exact(float64(i)/float64(n))); math.IsInf(p, 1) {
			total = max(total, distance)
		} else {
			total += math.Pow(distance, p) / float64(n)
		}
	}
	if math.IsInf(p, 1) {
		return total
	}
	return math.Pow(total, 1/p)
}

// reaction solves u″ = c·u + f by three points. A neighbours' weight of 0 is the usual scheme, 1/6 is linear elements and 1/12 is Numerov's.
func reaction(neighbours, c float64, f, exact function, p float64) Computation {
	return norm(func(n int) float64 {
		h := 1 / float64(n)
		return nodalError(tridiagonal(n, exact(0), exact(1), func(i int) (float64, float64, float64, float64) {
			x, side, source := float64(i)*h, 1/(h*h)-c*neighbours, f(float64(i)*h)
			if neighbours != 0 {
				source += neighbours * (f(x-h) - 2*source + f(x+h))
			}
			return side, -2*side - c, side, source
		}), n, p, exact)
	})
}

// shishkin solves εu″ + u′ = 0 by upwind differences, on a mesh with half its cells in the layer.
func shishkin(epsilon float64) Computation {
	return norm(func(n int) (most float64) {
		layer := min(0.5, 2*epsilon*math.Log(float64(n)))
		x := func(i int) float64 {
			s := 2 * float64(i) / float64(n)
			return layer*min(s, 1) + (1-layer)*max(s-1, 0)
		}
		for i, u := range tridiagonal(n, 1, 0, func(i int) (float64, float64, float64, float64) {
			before, after := x(i)-x(i-1), x(i+1)-x(i)
			left, right := 2*epsilon/before/(before+after), 2*epsilon/after/(before+after)+1/after
			return left, -left - right, right, 0
		}) {
			most = max(most, math.Abs(u-math.Exp(-x(i)/epsilon)))
		}
		return most
	})
}

// transport carries a periodic profile half way round with a scheme that gives the flux from three cells, in the Lᵖ norm.
func transport(flux func(behind, here, ahead, cfl float64) float64, profile function, p float64) Computation {
	return norm(func(n int) float64 {
		const cfl = 0.5
		at := func(x float64) float64 { return profile(math.Mod(x+0.5/float64(n), 1)) }
		u, through := make([]float64, n), make([]float64, n+1)
		for i := range u {
			u[i] = at(float64(i) / float64(n))
		}
		for range n {
			behind := u[n-1]
			for i, here := range u[:n-1] {
				through[i+1], behind = flux(behind, here, u[i+1], cfl), here
			}
			through[n] = flux(behind, u[n-1], u[0], cfl)
			through[0] = through[n]
			for i := range u {
				u[i] -= cfl * (through[i+1] - through[i])
			}
		}
		return nodalError(u, n, p, func(x float64) float64 { return at(x + 0.5) })
	})
}

func friedrichs(_, here, ahead, cfl float64) float64 { return (here+ahead)/2 - (ahead-here)/(2*cfl) }
func donorCell(_, here, _, _ float64) float64        { return here }
func beamWarming(behind, here, _, cfl float64) float64 {
	return here + (1-cfl)*(here-behind)/2
}

func quickest(behind, here, ahead, cfl float64) float64 {
	return here + (1-cfl)*(ahead-here)/2 - (1-cfl*cfl)*(ahead-2*here+behind)/6
}

func minmod(behind, here, ahead, cfl float64) float64 {
	left, right := here-behind, ahead-here
	if left*right <= 0 {
		return here
	}
	return here + (1-cfl)*math.Copysign(min(math.Abs(left), math.Abs(right)), left)/2
}

func wave(x float64) float64 { return math.Sin(2 * math.Pi * x) }
func bump(x float64) float64 { return math.Exp(2 * wave(x)) }
func tent(x float64) float64 { return math.Abs(x - 0.5) }
func box(x float64) float64  { return math.Floor(2 * x) }

// heatMode is the amplitude of sin πx at t = 0.1 under the θ-method, with n cells and steps(n) steps.
func heatMode(theta float64, steps func(n int) int) Computation {
	return value(math.Exp(-0.1*math.Pi*math.Pi), func(n int) float64 {
		z := 0.1 / float64(steps(n)) * math.Pow(2*float64(n)*math.Sin(math.Pi/2/float64(n)), 2)
		return math.Pow((1-(1-theta)*z)/(1+theta*z), float64(steps(n)))
	})
}

// oscillator is the position at t = 5 of q″ = −q, from steps that alternate drifts and kicks of the given lengths.
func oscillator(lengths ...float64) Computation {
	return value(math.Cos(5), func(n int) float64 {
		h, q, p := 5/float64(n), 1.0, 0.0
		for range n {
			for i, length := range lengths {
				if i%2 == 0 {
					q += h * length * p
				} else {
					p -= h * length * q
				}
			}
		}
		return q
	})
}

// fourierDerivative differentiates the trigonometric interpolant of f, of period 1, at 0.
func fourierDerivative(f function, derivative float64) Computation {
	return value(derivative, func(n int) float64 {
		return sum(n-1, func(k float64) float64 {
			return -math.Pi * math.Cos(math.Pi*k) / math.Tan(math.Pi*k/float64(n)) * f(k/float64(n))
		})
	})
}

// perimeter is the length of a polygon inscribed in a curve.
func perimeter(length float64, curve func(s float64) complex128) Computation {
	return value(length, func(n int) float64 {
		return sum(n, func(k float64) float64 { return cmplx.Abs(curve(k/float64(n)) - curve((k-1)/float64(n))) })
	})
}

// single keeps what single precision would of a computation.
func single(c Computation) Computation {
	return value(c.Limit, func(n int) float64 { return float64(float32(c.At(n))) })
}
