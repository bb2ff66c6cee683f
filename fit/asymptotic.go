package fit

import (
	"fmt"
	"math"
)

// The constants of the range, chosen on the tuning families of fit/internal/corpus.
// A drift is a change of the pairwise order per unit of log h.
const (
	// A drift g that dies away like h^q has g/q still to go, and 2g/q if a logarithm causes it.
	driftSafety = 2.5
	// farReach and nearReach are how many drifts the range extends where their decay is unknown.
	farReach, nearReach = 10, 2
	// earlierDriftShare guards against a last drift that is small by chance.
	earlierDriftShare = 0.1
	// roundingMargin is how far errors of three digits can move the order of a halving.
	roundingMargin = 0.01
	// A range says too little if it is wider than widestRange, or than widestShare of the order.
	widestRange, widestShare = 1, 2.0 / 3
)

// Asymptotic is the order as h → 0.
type Asymptotic struct {
	// Estimate lies in Range. Both are NaN where the rows cannot tell.
	Estimate float64
	// Range allows for the bias of meshes that are not yet fine, as Result.Interval does not.
	// docs/orders.md gives the rule, how often it holds, and where it fails.
	Range [2]float64
	// NoRange says why there is no range and what to run next. It is empty where there is one.
	NoRange string
}

func noRange(format string, args ...any) Asymptotic {
	nan := math.NaN()
	return Asymptotic{Estimate: nan, Range: [2]float64{nan, nan}, NoRange: fmt.Sprintf(format, args...)}
}

// asymptotic follows the pairwise orders of c to h = 0. They may be too low by overcorrection.
// next says which mesh to add.
func (c curve) asymptotic(overcorrection float64, next string) Asymptotic {
	if len(c) < 3 {
		return noRange("A range takes three meshes with a positive error, and this has %d: %s.", len(c), next)
	}
	switch s := classify(c); s.verdict {
	case Stalled, Diverging:
		return noRange("The error does not keep falling: find the cause before running finer meshes.")
	case Floor:
		if next = "lower the floor, or add meshes above it"; c.rebounds(s.floor) {
			next = "find why the error grows again"
		}
		if s.tail == nil {
			return noRange("The error stops falling before its order settles: %s.", next)
		}
		c = c.within(curve{c[0], s.tail.finest()}).beforeDriftGrows()
	case Erratic:
		return noRange("The pairwise orders jump about: use nested meshes, or average out the noise, and %s.", next)
	}
	c = c.thinned()
	a, last := c.followDrift(), c.lastStep()
	tooWide := func() bool {
		return below(min(widestRange, widestShare*last), a.Range[1]-a.Range[0]) || a.Range[0] <= 0
	}
	if tooWide() {
		return noRange("The pairwise order has not settled (it ends %s): %s.", c.lastOrders(), next)
	}
	if a.Range[1] += overcorrection; tooWide() {
		return noRange("The reference is too near the finest mesh to tell the order: use a finer reference.")
	}
	return a
}

// beforeDriftGrows drops the finest points while each adds to the drift, as those just above round-off do.
// It drops none unless a drift that was dying away comes before them.
func (c curve) beforeDriftGrows() curve {
	c = c.thinned()
	for n := c.steps() - 1; n >= 2; n-- {
		if !below(math.Abs(c.drift(n-1)), math.Abs(c.drift(n))) {
			return c[:n+2]
		}
	}
	return c
}

// drift is how fast the order changes from step i−1 to step i.
func (c curve) drift(i int) float64 { return (c.step(i) - c.step(i-1)) / c.stride(i) }

// stride is the distance between the middles of steps i−1 and i.
func (c curve) stride(i int) float64 { return (c.width(i-1) + c.width(i)) / 2 }

// followDrift extends the last pairwise order by the drift that may be still to come.
func (c curve) followDrift() Asymptotic {
	n := c.steps() - 1
	order, drift := c.step(n), c.drift(n)
	margin := roundingMargin * max(1, math.Ln2/c.width(n))
	// ahead and behind bound the rest of the way, and likely is the best guess, all in drifts.
	ahead, behind, likely := float64(farReach), float64(nearReach), 0.0
	remaining := func(decay float64) float64 { return c.stride(n) / math.Expm1(decay*c.stride(n)) }
	if n == 1 {
		likely = remaining(1)
	} else {
		earlier := c.drift(n - 1)
		margin += earlierDriftShare * math.Abs(earlier)
		switch shrinks := below(math.Abs(drift), math.Abs(earlier)); {
		case shrinks && drift*earlier > 0:
			decay := math.Log(earlier/drift) / ((c.stride(n) + c.stride(n-1)) / 2)
			ahead, behind = min(driftSafety/decay, farReach), 0
			likely = min(remaining(decay), ahead/driftSafety)
		case shrinks:
			ahead = nearReach
		}
	}
	from, to := order-behind*drift, order+ahead*drift
	return Asymptotic{Estimate: order + likely*drift, Range: [2]float64{min(from, to) - margin, max(from, to) + margin}}
}

func (c curve) lastOrders() string {
	text := fmt.Sprintf("%.2f", c.lastStep())
	for i := c.steps() - 2; i >= max(c.steps()-3, 0); i-- {
		text = fmt.Sprintf("%.2f, %s", c.step(i), text)
	}
	return text
}

func halve(h float64) string { return fmt.Sprintf("add a mesh of h = %.3g", h/2) }

// findLaw sets the law and the asymptotic order, from a curve that is free of any other mesh's error.
func (r *Result) findLaw(unbiased curve, overcorrection float64, next string) {
	r.Law, r.Exponential = "", Exponential{math.NaN(), math.NaN()}
	if r.Verdict == Exact {
		r.Asymptotic = noRange("Every error is zero: try a problem that the scheme cannot solve exactly.")
		return
	}
	if r.broken {
		r.Asymptotic = noRange("An error is not a usable number: mend that run.")
		return
	}
	if law, found := r.curve.exponential(); found {
		r.Law, r.Exponential = LawExponential, law
		r.Asymptotic = noRange("The error falls exponentially, faster than any power of h: quote its rate instead.")
		r.Advice = fmt.Sprintf("The error falls like exp(−%.3g/h), so no order describes it: quote that rate, and not the fitted slope.", law.Rate)
		return
	}
	if r.Asymptotic = unbiased.asymptotic(overcorrection, next); r.Asymptotic.NoRange == "" {
		r.Law = LawPower
	}
	if r.Verdict == PreAsymptotic && !r.NearReference {
		r.Advice = r.advice()
	}
}
