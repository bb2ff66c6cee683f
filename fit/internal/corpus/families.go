package corpus

import (
	"math"
	"math/cmplx"
)

// Tuning lists the families on which the constants of package fit were chosen.
func Tuning() []Family {
	zero := func(float64) float64 { return 0 }
	layer := func(x float64) float64 { return math.Exp(-30 * x) }
	return []Family{
		{"rectangle-exp", Power, 1, 2, 2048, rectangle.of(func(x float64) float64 { return math.Exp(3 * x) }, math.Expm1(3)/3)},
		{"midpoint-peak", Power, 2, 2, 2048, midpoint.of(func(x float64) float64 { return 1 / (x + 0.05) }, math.Log(21))},
		{"radau-cosine", Power, 3, 2, 1024, radau.of(func(x float64) float64 { return math.Cos(7 * x) }, math.Sin(7)/7)},
		{"three-eighths-root", Power, 4. / 3, 2, 2048, threeEighths.of(math.Cbrt, 0.75)},
		{"gauss2-power", Power, 3.5, 2, 512, gauss2.of(power(2.5), 1/3.5)},
		{"boole-decay", Floor, 6, 2, 512, boole.of(func(x float64) float64 { return math.Exp(-9 * x) }, -math.Expm1(-9)/9)},
		{"midpoint-log", Power, 1, 2, 2048, midpoint.of(math.Log, -1)},
		{"midpoint-root-log", Log, 1.5, 2, 2048, midpoint.of(func(x float64) float64 { return math.Sqrt(x) * math.Log(x) }, -4./9)},
		{"simpson-inner-kink", Noisy, 2, 2, 2048, simpson.of(func(x float64) float64 { return math.Abs(x - 1/math.Pi) }, 0.5-1/math.Pi+1/math.Pi/math.Pi)},
		{"legendre-log", Power, 2, 2, 100, legendre(math.Log, -1)},
		{"legendre-pole", Exponential, 0, 2, 100, legendre(func(x float64) float64 { return 1 / (x + 0.01) }, math.Log(101))},
		{"midpoint-periodic", Exponential, 0, 2, 200, midpoint.of(func(x float64) float64 { return 1 / (1.02 + math.Cos(2*math.Pi*x)) }, 1/math.Sqrt(1.02*1.02-1))},
		{"chebyshev-branch", Exponential, 0, 2, 100, chebyshev(func(x float64) float64 { return math.Sqrt(x + 0.02) })},
		{"taylor-exp", Exponential, 0, 2, 40, series(math.Expm1(4), func(k float64) float64 { return math.Pow(4, k) / math.Gamma(k+1) })},
		{"chebyshev-kink", Power, 1, 4, 128, chebyshev(tent)},
		{"basel-series", Power, 1, 2, 2048, series(math.Pi*math.Pi/6, power(-2))},
		{"compound-interest", Power, 1, 2, 2048, sequence(math.Exp(3), func(n float64) float64 { return math.Pow(1+3/n, n) })},
		{"archimedes", Power, 2, 4, 2048, perimeter(2*math.Pi, func(s float64) complex128 { return cmplx.Rect(1, 2*math.Pi*s) })},
		{"bernstein-kink", Power, 0.5, 2, 1024, bernstein(tent, 0.5)},
		{"quadratic-pieces", Power, 3, 2, 256, piecewise(2, 2, func(x float64) float64 { return math.Tanh(12*x - 5) })},
		{"linear-pieces-root", Power, 1.25, 2, 512, piecewise(1, 2, power(0.75))},
		{"caputo-half", Power, 1.5, 2, 1024, caputo(0.5, 3)},
		{"call-off-the-money", Noisy, 1, 8, 1024, binomialCall(1.1, 0.3)},
		{"euler-riccati", Power, 1, 4, 4096, euler.final(riccati)},
		{"ralston-gaussian", Power, 2, 4, 2048, ralston.final(gaussian)},
		{"kutta3-spiral", Power, 3, 4, 2048, kutta3.worst(spiral)},
		{"kutta38-cycle", Power, 4, 4, 1024, kutta38.final(limitCycle)},
		{"bashforth2-modulated", Power, 2, 4, 2048, bashforth2.final(modulated)},
		{"bdf3-stiff", Power, 3, 4, 1024, bdf3.final(protheroRobinson(50))},
		{"implicit-midpoint-stiff", Power, 2, 4, 1024, implicitMidpoint.worst(protheroRobinson(200))},
		{"theta-gaussian", Power, 1, 4, 2048, thetaMethod.worst(gaussian)},
		{"ralston-rough", Power, 1.5, 4, 2048, ralston.final(roughGrowth)},
		{"verlet", Power, 2, 4, 2048, oscillator(0.5, 1, 0.5)},
		{"maruyama", Noisy, 0.5, 2, 512, sampled(100, brownian(0))},
		{"numerov-layer", Power, 4, 4, 1024, reaction(1./12, 900, zero, layer, math.Inf(1))},
		{"poisson-rough", Power, 1.5, 4, 2048, reaction(0, 0, func(x float64) float64 { return 0.75 / math.Sqrt(x) }, power(1.5), math.Inf(1))},
		{"friedrichs-wave", Power, 1, 8, 1024, transport(friedrichs, wave, 2)},
		{"beam-warming-bump", Power, 2, 8, 1024, transport(beamWarming, bump, 1)},
		{"quickest-box", Power, 0.75, 8, 1024, transport(quickest, box, 1)},
		{"donor-cell-box", Power, 0.25, 8, 1024, transport(donorCell, box, 2)},
		{"crank-nicolson", Power, 2, 2, 2048, heatMode(0.5, func(n int) int { return n / 2 })},
		{"crank-nicolson-fixed-step", Floor, 2, 2, 1024, norm(heatMode(0.5, func(int) int { return 20 }).Error)},
		{"single-simpson", Floor, 4, 2, 256, single(simpson.of(func(x float64) float64 { return math.Sin(5 * x) }, (1-math.Cos(5))/5))},
		{"one-sided-difference", Power, 2, 2, 4096, sequence(1, func(n float64) float64 { return n * (4*math.Log1p(1/n) - math.Log1p(2/n)) / 2 })},
	}
}

// HeldOut lists families that had no part in choosing the rules or their constants.
func HeldOut() []Family {
	zero := func(float64) float64 { return 0 }
	layer := func(x float64) float64 { return math.Exp(-50 * x) }
	fast := func(x float64) float64 { return math.Sin(11 * x) }
	yoshida := 1 / (2 - math.Cbrt(2))
	return []Family{
		{"rectangle-root", Power, 1, 2, 2048, rectangle.of(math.Sqrt, 2./3)},
		{"trapezoid-oscillating", Power, 2, 2, 2048, trapezoid.of(func(x float64) float64 { return x * math.Sin(20*x) }, math.Sin(20)/400-math.Cos(20)/20)},
		{"milne-arctangent", Power, 4, 2, 512, milne.of(func(x float64) float64 { return 1 / (1 + 9*x*x) }, math.Atan(3)/3)},
		{"simpson-quarter-circle", Power, 1.5, 2, 2048, simpson.of(func(x float64) float64 { return math.Sqrt(math.Abs(1 - x*x)) }, math.Pi/4)},
		{"gauss2-singular", Power, 2. / 3, 2, 2048, gauss2.of(func(x float64) float64 { return (1 + x) / math.Cbrt(x) }, 2.1)},
		{"radau-power", Power, 2.2, 2, 2048, radau.of(power(1.2), 1/2.2)},
		{"midpoint-log-squared", Log, 1, 2, 2048, midpoint.of(func(x float64) float64 { return math.Pow(math.Log(x), 2) }, 2)},
		{"gauss2-inner-root", Noisy, 1.5, 2, 2048, gauss2.of(func(x float64) float64 { return math.Sqrt(math.Abs(x - 1/math.E)) }, (math.Pow(1/math.E, 1.5)+math.Pow(1-1/math.E, 1.5))/1.5)},
		{"legendre-power", Power, 5, 2, 100, legendre(power(1.5), 0.4)},
		{"legendre-branch", Exponential, 0, 2, 100, legendre(func(x float64) float64 { return math.Log(x + 0.005) }, 1.005*math.Log(1.005)-0.005*math.Log(0.005)-1)},
		{"fourier-derivative", Exponential, 0, 4, 100, fourierDerivative(func(x float64) float64 { return wave(x) / (1.1 - math.Cos(2*math.Pi*x)) }, 20*math.Pi)},
		{"chebyshev-front", Exponential, 0, 4, 200, chebyshev(func(x float64) float64 { return math.Tanh(12*x - 5) })},
		{"logarithm-series", Exponential, 0, 2, 200, series(math.Log(5), func(k float64) float64 { return math.Pow(0.8, k) / k })},
		{"ellipse-trapezoid", Exponential, 0, 4, 200, trapezoid.of(func(x float64) float64 { return 1 / (0.01 + 0.99*wave(x)*wave(x)) }, 10)},
		{"leibniz-series", Power, 1, 2, 2048, series(math.Pi/4, func(k float64) float64 { return -math.Cos(math.Pi*k) / (2*k - 1) })},
		{"zeta-series", Power, 0.5, 2, 2048, series(2.612375348685488, power(-1.5))},
		{"stirling", Power, 1, 2, 2048, sequence(math.Log(2*math.Pi)/2, func(n float64) float64 { return sum(int(n), math.Log) + n - (n+0.5)*math.Log(n) })},
		{"parabola-length", Power, 2, 2, 2048, perimeter(math.Sqrt(65)/2+math.Asinh(8)/16, func(s float64) complex128 { return complex(s, 4*s*s) })},
		{"bernstein-smooth", Power, 1, 2, 1024, bernstein(fast, 0.4)},
		{"cubic-pieces", Power, 4, 2, 256, piecewise(3, 1, bump)},
		{"quadratic-pieces-root", Power, 1, 2, 512, piecewise(2, 2, math.Sqrt)},
		{"caputo-small", Power, 1.7, 2, 1024, caputo(0.3, 2)},
		{"call-at-the-money", Power, 1, 2, 1024, binomialCall(1, 0.4)},
		{"euler-cycle", Power, 1, 4, 4096, euler.worst(limitCycle)},
		{"explicit-midpoint-riccati", Power, 2, 4, 2048, explicitMidpoint.final(riccati)},
		{"shu-osher-modulated", Power, 3, 4, 2048, shuOsher.final(modulated)},
		{"butcher5-spiral", Floor, 5, 4, 2048, butcher5.worst(spiral)},
		{"bashforth3-gaussian", Power, 3, 4, 2048, bashforth3.final(gaussian)},
		{"moulton4-riccati", Power, 4, 4, 1024, moulton4.final(riccati)},
		{"alexander2-stiff", Power, 2, 4, 2048, alexander2.final(protheroRobinson(40))},
		{"kutta3-rough", Power, 1.5, 4, 2048, kutta3.worst(roughGrowth)},
		{"symplectic-euler", Power, 1, 4, 4096, oscillator(1, 1)},
		{"yoshida", Power, 4, 4, 1024, oscillator(yoshida/2, yoshida, (1-yoshida)/2, 1-2*yoshida, (1-yoshida)/2, yoshida, yoshida/2)},
		{"milstein", Noisy, 1, 2, 512, sampled(200, brownian(1))},
		{"sample-variance", Noisy, 0.5, 4, 1024, sampled(30, func(n int, normal func() float64) float64 {
			return sum(n, func(float64) float64 { return math.Pow(normal(), 2) })/float64(n) - 1
		})},
		{"elements-layer", Power, 2, 4, 2048, reaction(1./6, 2500, zero, layer, 2)},
		{"helmholtz", Power, 2, 4, 2048, reaction(0, -121, zero, fast, math.Inf(1))},
		{"shishkin-upwind", Log, 1, 8, 2048, shishkin(1e-4)},
		{"quickest-bump", Power, 3, 8, 1024, transport(quickest, bump, 2)},
		{"friedrichs-tent", Power, 0.5, 8, 1024, transport(friedrichs, tent, math.Inf(1))},
		{"minmod-box", Power, 2. / 3, 8, 1024, transport(minmod, box, 1)},
		{"implicit-heat", Power, 1, 2, 2048, heatMode(1, func(n int) int { return 2 * n })},
		{"implicit-heat-fixed-step", Floor, 2, 2, 1024, norm(heatMode(1, func(int) int { return 20000 }).Error)},
		{"single-ralston", Floor, 2, 4, 4096, single(ralston.final(modulated))},
		{"third-difference", Floor, 2, 2, 4096, sequence(1, func(n float64) float64 {
			return n * n * n * (math.Exp(2/n) - 2*math.Exp(1/n) + 2*math.Exp(-1/n) - math.Exp(-2/n)) / 2
		})},
	}
}
