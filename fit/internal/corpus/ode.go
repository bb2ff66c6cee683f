package corpus

import (
	"math"
	"math/cmplx"
)

// ode is y′ = f(t, y) on [0, end], with its solution. A complex y is a system of two equations.
type ode struct {
	f     func(t float64, y complex128) complex128
	exact func(t float64) complex128
	end   float64
}

var (
	riccati = ode{func(_ float64, y complex128) complex128 { return 1 + y*y },
		func(t float64) complex128 { return complex(math.Tan(t), 0) }, 1.2}
	gaussian = ode{func(t float64, y complex128) complex128 { return complex(-2*t, 0) * y },
		func(t float64) complex128 { return complex(math.Exp(-t*t), 0) }, 1.5}
	spiral = ode{func(_ float64, y complex128) complex128 { return (-0.3 + 2i) * y },
		func(t float64) complex128 { return cmplx.Exp((-0.3 + 2i) * complex(t, 0)) }, 4}
	// limitCycle is on the unit circle, which attracts.
	limitCycle = ode{func(_ float64, y complex128) complex128 { return y * (1 + 1i - y*cmplx.Conj(y)) },
		func(t float64) complex128 { return cmplx.Rect(1, t) }, 3}
	modulated = ode{func(t float64, y complex128) complex128 { return complex(math.Cos(t), 0) * y },
		func(t float64) complex128 { return complex(math.Exp(math.Sin(t)), 0) }, 5}
	// roughGrowth has a coefficient √t, which limits every method to order 1.5.
	roughGrowth = ode{func(t float64, y complex128) complex128 { return complex(math.Sqrt(t), 0) * y },
		func(t float64) complex128 { return complex(math.Exp(math.Pow(t, 1.5)/1.5), 0) }, 1}
)

// protheroRobinson relaxes to sin(t + 1) at the given rate.
func protheroRobinson(rate float64) ode {
	return ode{func(t float64, y complex128) complex128 {
		return complex(-rate, 0)*(y-complex(math.Sin(t+1), 0)) + complex(math.Cos(t+1), 0)
	}, func(t float64) complex128 { return complex(math.Sin(t+1), 0) }, 2}
}

// implicit solves y = known + step·f(t, y) by Newton's method. f must be analytic in y.
func (o ode) implicit(t, step float64, known complex128) complex128 {
	const nudge = 1e-7
	y := known
	for i := 0; i < 5 && step != 0; i++ {
		slope := (o.f(t, y+nudge) - o.f(t, y)) / nudge
		y -= (y - known - complex(step, 0)*o.f(t, y)) / (1 - complex(step, 0)*slope)
	}
	return y
}

// integrator gives y at each of n steps, after the initial value.
type integrator func(o ode, n int) []complex128

// rungeKutta takes the rows of a diagonally implicit tableau, diagonal included, and then its weights.
func rungeKutta(tableau ...[]float64) integrator {
	stages, weights := tableau[:len(tableau)-1], tableau[len(tableau)-1]
	return func(o ode, n int) []complex128 {
		h, y, k := o.end/float64(n), []complex128{o.exact(0)}, make([]complex128, len(stages))
		for step := range n {
			next := y[step]
			for i, a := range stages {
				t, known := (float64(step)+a[i])*h, y[step]
				for j := range i {
					t, known = t+a[j]*h, known+complex(h*a[j], 0)*k[j]
				}
				k[i] = o.f(t, o.implicit(t, h*a[i], known))
				next += complex(h*weights[i], 0) * k[i]
			}
			y = append(y, next)
		}
		return y
	}
}

// multistep is yₙ = Σ a[j]·yₙ₋₁₋ⱼ + h·Σ b[j]·fₙ₋ⱼ, started from the solution.
func multistep(a, b []float64) integrator {
	return func(o ode, n int) (y []complex128) {
		h := o.end / float64(n)
		for step := range n + 1 {
			t := float64(step) * h
			if step < max(len(a), len(b)-1) {
				y = append(y, o.exact(t))
				continue
			}
			var known complex128
			for j := range a {
				known += complex(a[j], 0) * y[step-1-j]
			}
			for j := 1; j < len(b); j++ {
				known += complex(h*b[j], 0) * o.f(t-float64(j)*h, y[step-j])
			}
			y = append(y, o.implicit(t, h*b[0], known))
		}
		return y
	}
}

type row = []float64

var (
	euler            = rungeKutta(row{0}, row{1})
	ralston          = rungeKutta(row{0}, row{2. / 3, 0}, row{0.25, 0.75})
	explicitMidpoint = rungeKutta(row{0}, row{0.5, 0}, row{0, 1})
	kutta3           = rungeKutta(row{0}, row{0.5, 0}, row{-1, 2, 0}, row{1. / 6, 4. / 6, 1. / 6})
	shuOsher         = rungeKutta(row{0}, row{1, 0}, row{0.25, 0.25, 0}, row{1. / 6, 1. / 6, 4. / 6})
	kutta38          = rungeKutta(row{0}, row{1. / 3, 0}, row{-1. / 3, 1, 0}, row{1, -1, 1, 0}, row{1. / 8, 3. / 8, 3. / 8, 1. / 8})
	butcher5         = rungeKutta(row{0}, row{0.25, 0}, row{0.125, 0.125, 0}, row{0, -0.5, 1, 0}, row{3. / 16, 0, 0, 9. / 16, 0},
		row{-3. / 7, 2. / 7, 12. / 7, -12. / 7, 8. / 7, 0}, row{7. / 90, 0, 32. / 90, 12. / 90, 32. / 90, 7. / 90})
	implicitMidpoint = rungeKutta(row{0.5}, row{1})
	thetaMethod      = rungeKutta(row{0}, row{0.45, 0.55}, row{0.45, 0.55})
	alexander2       = rungeKutta(row{1 - math.Sqrt2/2}, row{math.Sqrt2 / 2, 1 - math.Sqrt2/2}, row{math.Sqrt2 / 2, 1 - math.Sqrt2/2})
	bashforth2       = multistep(row{1}, row{0, 1.5, -0.5})
	bashforth3       = multistep(row{1}, row{0, 23. / 12, -16. / 12, 5. / 12})
	moulton4         = multistep(row{1}, row{9. / 24, 19. / 24, -5. / 24, 1. / 24})
	bdf3             = multistep(row{18. / 11, -9. / 11, 2. / 11}, row{6. / 11})
)

// final is the first component at the end.
func (method integrator) final(o ode) Computation {
	return value(real(o.exact(o.end)), func(n int) float64 { return real(method(o, n)[n]) })
}

// worst is the largest error at any step.
func (method integrator) worst(o ode) Computation {
	return norm(func(n int) (most float64) {
		for step, y := range method(o, n) {
			most = max(most, cmplx.Abs(y-o.exact(o.end*float64(step)/float64(n))))
		}
		return most
	})
}

// brownian is the error at t = 1 of one path of dX = X·dW/2: Euler and Maruyama's for weight 0, and Milstein's for 1.
func brownian(weight float64) func(int, func() float64) float64 {
	return func(n int, normal func() float64) float64 {
		h, x, w := 1/float64(n), 1.0, 0.0
		for range n {
			dw := math.Sqrt(h) * normal()
			x, w = x*(1+dw/2+weight*(dw*dw-h)/8), w+dw
		}
		return x - math.Exp(w/2-1./8)
	}
}
