package main

// The step kernels add Δt·min H of one or more axes to acc + base. They work in the Courant number
// w = Δt·f/Δx and in differences of V, so the caller scales the coefficients once.

// transport declares the common parameters, and adds the upwind term of a Courant number that no control moves.
func transport(k *kernel) (sum, minus, plus *value) {
	sum, v := k.row("acc").plus(k.flex("base")), k.row("v")
	minus, plus = v.minus(k.row("left")), k.row("right").minus(v)
	drift := k.flex("drift")
	return drift.timesPlus(pick(num(0), less, drift, plus, minus), sum), minus, plus
}

type shape int

const (
	smooth    shape = iota // r ≥ 0 and no |a| term
	convex                 // r ≥ 0 and l ≥ 0
	arbitrary              // any signs
)

func axisKernels() {
	k := define("Drift", "adds drift times the upwind difference of v.")
	sum, _, _ := transport(k)
	k.set("out", sum)

	k = define("AddProduct", "gives acc + base + a·b.")
	sum = k.flex("acc").plus(k.flex("base"))
	k.set("out", k.flex("a").timesPlus(k.flex("b"), sum))

	ballKernel(2)
	ballKernel(3)
	axisKernel(define("Smooth", "is Drift plus the least of w·(difference + c + r·w) over w in [lo, hi], "+
		"with the difference on the side of w. It needs lo ≤ 0 ≤ hi, r ≥ 0 and reach = −1/(2r), capped."), smooth)
	axisKernel(define("Convex", "is Smooth with the further cost l·|w − rest|, where l ≥ 0."), convex)
	axisKernel(define("Arbitrary", "is Convex for r and l of any sign."), arbitrary)
}

func axisKernel(k *kernel, form shape) {
	sum, minus, plus := transport(k)
	c, r, lo, hi := k.flex("c"), k.flex("r"), k.flex("lo"), k.flex("hi")
	var reach, l, rest *value
	if form == smooth {
		reach = k.flex("reach")
	} else {
		reach, l, rest = reachOf(r), k.flex("l"), k.flex("rest")
	}
	side := func(difference, from, to *value) (least *value) {
		slope := difference.plus(c)
		candidates := stationary(form, slope, l, rest, reach, from, to)
		if form == arbitrary {
			candidates = append(candidates, rest.clamp(from, to), from, to)
		}
		for _, w := range candidates {
			h := w.times(r.timesPlus(w, slope))
			if form != smooth {
				h = l.timesPlus(w.minus(rest).abs(), h)
			}
			if least != nil {
				h = h.atMost(least)
			}
			least = h
		}
		return least
	}
	k.set("out", sum.plus(side(minus, lo, num(0)).atMost(side(plus, num(0), hi))))
}

// reachOf turns a slope into the point where the parabola is flat. Where r is 0, that lies past either end.
func reachOf(r *value) *value { return num(-0.5).over(r.atLeast(num(1e-300))) }

// stationary lists the points of [from, to] nearest to where slope·w + r·w² + l·|w − rest| is stationary.
func stationary(form shape, slope, l, rest, reach, from, to *value) []*value {
	if form == smooth {
		return []*value{slope.times(reach).clamp(from, to)}
	}
	above, below := slope.plus(l).times(reach), slope.minus(l).times(reach)
	if form == convex {
		return []*value{rest.clamp(above, below).clamp(from, to)}
	}
	return []*value{above.clamp(from, to), below.clamp(from, to)}
}

func argminKernels() {
	const doc = "sets out to the a in [lo, hi] that minimises the upwind term of f = b + gain·a plus r·a² + c·a + l·|a|, " +
		"by the tie rule. It needs kink = −b/gain clamped to the range"
	argminKernel(define("ArgminConvex", doc+", r ≥ 0 and l ≥ 0."), convex)
	argminKernel(define("ArgminArbitrary", doc+"."), arbitrary)

	searchKernels()
}

const tie = 1e-9

func argminKernel(k *kernel, form shape) {
	v, left, right, perDx := k.row("v"), k.row("left"), k.row("right"), k.scalar("perDx")
	minus, plus := v.minus(left).times(perDx), right.minus(v).times(perDx)
	b, gain, r, c, l := k.flex("b"), k.flex("gain"), k.flex("r"), k.flex("c"), k.flex("l")
	kink, reach, lo, hi := k.flex("kink"), reachOf(r), k.scalar("lo"), k.scalar("hi")
	zero := num(0)

	candidates := []*value{zero.clamp(lo, hi), kink}
	candidates = append(candidates, stationary(form, gain.timesPlus(pick(gain, less, zero, plus, minus), c), l, zero, reach, lo, kink)...)
	candidates = append(candidates, stationary(form, gain.timesPlus(pick(gain, less, zero, minus, plus), c), l, zero, reach, kink, hi)...)
	if form == arbitrary {
		candidates = append(candidates, lo, hi)
	}

	var costs []*value
	for _, a := range candidates {
		f := gain.timesPlus(a, b)
		costs = append(costs, f.timesPlus(pick(zero, less, f, plus, minus), l.timesPlus(a.abs(), a.times(r.timesPlus(a, c)))))
	}
	// At the kink the gentler slope counts, since a wall may stand on the other side.
	steepest := func(a *value) *value {
		slope := pick(a, equal, kink, plus.abs().atMost(minus.abs()), pick(zero, less, gain.timesPlus(a, b), plus, minus))
		return gain.times(slope).abs().atLeast(c.abs()).atLeast(l.abs()).atLeast(r.times(a.plus(a)).abs())
	}
	// A cost that is not finite must not leave a plausible control.
	k.set("out", costs[0].timesPlus(zero, breakTies(candidates, costs, steepest)))
}

// breakTies is given the largest term of H, for a unit of control, as a function of the best candidate.
func breakTies(candidates, costs []*value, steepest func(best *value) *value) *value {
	best, least := candidates[0], costs[0]
	for i, h := range costs[1:] {
		best, least = pick(h, less, least, candidates[i+1], best), h.atMost(least)
	}
	// The rank orders by |a|, and puts −a before a even where round-off has made their sizes differ.
	rank := func(a *value) *value { return a.timesPlus(num(tie), a.abs()) }
	chosen, chosenRank, slack := best, rank(best), steepest(best).times(num(tie))
	for i, a := range candidates {
		tiedRank := pick(costs[i], lessEqual, a.minus(best).abs().timesPlus(slack, least), rank(a), chosenRank)
		chosen, chosenRank = pick(tiedRank, less, chosenRank, a, chosen), tiedRank.atMost(chosenRank)
	}
	return chosen
}
