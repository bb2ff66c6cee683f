package corpus

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

type function = func(x float64) float64

// rule is a quadrature rule on [0, 1].
type rule struct{ nodes, weights []float64 }

var (
	rectangle    = rule{[]float64{1}, []float64{1}}
	midpoint     = rule{[]float64{0.5}, []float64{1}}
	trapezoid    = rule{[]float64{0, 1}, []float64{0.5, 0.5}}
	radau        = rule{[]float64{1. / 3, 1}, []float64{0.75, 0.25}}
	simpson      = rule{[]float64{0, 0.5, 1}, []float64{1. / 6, 4. / 6, 1. / 6}}
	threeEighths = rule{[]float64{0, 1. / 3, 2. / 3, 1}, []float64{1. / 8, 3. / 8, 3. / 8, 1. / 8}}
	milne        = rule{[]float64{0.25, 0.5, 0.75}, []float64{2. / 3, -1. / 3, 2. / 3}}
	boole        = rule{[]float64{0, 0.25, 0.5, 0.75, 1}, []float64{7. / 90, 32. / 90, 12. / 90, 32. / 90, 7. / 90}}
	gauss2       = rule{[]float64{0.5 - math.Sqrt(3)/6, 0.5 + math.Sqrt(3)/6}, []float64{0.5, 0.5}}
)

// of is the composite rule for the integral of f over [0, 1].
func (r rule) of(f function, integral float64) Computation {
	return value(integral, func(n int) float64 {
		return sum(n, func(i float64) (cell float64) {
			for k, node := range r.nodes {
				cell += r.weights[k] * f((i-1+node)/float64(n))
			}
			return cell
		}) / float64(n)
	})
}

// legendre is the n-point Gauss rule on [0, 1].
func legendre(f function, integral float64) Computation {
	return value(integral, func(n int) float64 { return quad.Fixed(f, 0, 1, n, quad.Legendre{}, 0) })
}

// sum adds term(1) to term(n).
func sum(n int, term function) (total float64) {
	for i := 1; i <= n; i++ {
		total += term(float64(i))
	}
	return total
}

func series(limit float64, term function) Computation {
	return value(limit, func(n int) float64 { return sum(n, term) })
}

func sequence(limit float64, at function) Computation {
	return value(limit, func(n int) float64 { return at(float64(n)) })
}

func power(exponent float64) function {
	return func(x float64) float64 { return math.Pow(math.Abs(x), exponent) }
}

// sampled is the root mean square of an error over several independent trials.
func sampled(trials int, trial func(n int, normal func() float64) float64) Computation {
	return norm(func(n int) float64 {
		normal := seeded(string(rune(n))).NormFloat64
		return math.Sqrt(sum(trials, func(float64) float64 { return math.Pow(trial(n, normal), 2) }) / float64(trials))
	})
}

// largest is the maximum of |f| over about a thousand points of [0, 1], none of them a node.
func largest(f function) (most float64) {
	const points = 997
	for i := range points {
		most = max(most, math.Abs(f((float64(i)+0.37)/points)))
	}
	return most
}

// lagrange evaluates at x the polynomial that interpolates f at the nodes.
func lagrange(f function, nodes []float64, x float64) (y float64) {
	for _, node := range nodes {
		term := f(node)
		for _, other := range nodes {
			if other != node {
				term *= (x - other) / (node - other)
			}
		}
		y += term
	}
	return y
}

// piecewise is the Lᵖ error of interpolating f on each of n cells by a polynomial of the given degree.
func piecewise(degree int, p float64, f function) Computation {
	return norm(func(n int) float64 {
		const samples = 8
		nodes := make([]float64, degree+1)
		return math.Pow(sum(n, func(cell float64) float64 {
			for k := range nodes {
				nodes[k] = (cell - 1 + float64(k)/float64(degree)) / float64(n)
			}
			return sum(samples, func(k float64) float64 {
				x := (cell - 1 + (k-0.5)/samples) / float64(n)
				return math.Pow(math.Abs(lagrange(f, nodes, x)-f(x)), p)
			})
		})/float64(samples*n), 1/p)
	})
}

// chebyshev is the largest error of interpolating f at n+1 Chebyshev points of [0, 1], in barycentric form.
func chebyshev(f function) Computation {
	return norm(func(n int) float64 {
		x, y, w := make([]float64, n+1), make([]float64, n+1), make([]float64, n+1)
		for k := range x {
			x[k], w[k] = (1-math.Cos(math.Pi*float64(k)/float64(n)))/2, float64(1-k%2*2)
			y[k] = f(x[k])
		}
		w[0], w[n] = w[0]/2, w[n]/2
		return largest(func(at float64) float64 {
			var above, below float64
			for k := range x {
				above, below = above+w[k]*y[k]/(at-x[k]), below+w[k]/(at-x[k])
			}
			return above/below - f(at)
		})
	})
}

// bernstein is the Bernstein polynomial of f at x.
func bernstein(f function, x float64) Computation {
	return value(f(x), func(n int) float64 {
		return binomialMean(n, x, func(k float64) float64 { return f(k / float64(n)) })
	})
}

// binomialMean is the mean of f(k) over k successes in n trials.
func binomialMean(n int, chance float64, f function) float64 {
	logFactorial := func(k float64) float64 {
		g, _ := math.Lgamma(k + 1)
		return g
	}
	all := float64(n)
	return sum(n+1, func(k float64) float64 {
		k--
		return f(k) * math.Exp(logFactorial(all)-logFactorial(k)-logFactorial(all-k)+k*math.Log(chance)+(all-k)*math.Log1p(-chance))
	})
}

// binomialCall prices a European call on a tree, against Black and Scholes: spot 1, no interest, one year.
func binomialCall(strike, volatility float64) Computation {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	d := -math.Log(strike)/volatility + volatility/2
	return value(normal(d)-strike*normal(d-volatility), func(n int) float64 {
		up := math.Exp(volatility / math.Sqrt(float64(n)))
		return binomialMean(n, 1/(1+up), func(k float64) float64 { return max(math.Pow(up, 2*k-float64(n))-strike, 0) })
	})
}

// caputo is the L1 formula for the derivative of order alpha of t^exponent at t = 1.
func caputo(alpha, exponent float64) Computation {
	return value(math.Gamma(exponent+1)/math.Gamma(exponent+1-alpha), func(n int) float64 {
		h, f, kernel := 1/float64(n), power(exponent), power(1-alpha)
		return sum(n, func(k float64) float64 {
			return (f(k*h) - f((k-1)*h)) * (kernel(float64(n)-k+1) - kernel(float64(n)-k))
		}) * math.Pow(h, -alpha) / math.Gamma(2-alpha)
	})
}
