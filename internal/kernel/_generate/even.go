package main

import (
	"fmt"
	"strings"
)

// These kernels serve the commonest controls: those whose range and cost are the same in both directions.

func evenKernels() {
	for axes := 1; axes <= 3; axes++ {
		evenKernel(fmt.Sprint("Quadratic", axes),
			"adds, for each axis, the least of weight·y·(y − 2d) over y in [0, limit], where d = v − min(left, right).", axes, quadraticAxis)
		evenKernel(fmt.Sprint("Linear", axes),
			"adds, for each axis, weight·max(d, 0), where d = v − toll − min(left, right).", axes, linearAxis)
	}
	for axes := 1; axes <= 2; axes++ {
		evenKernel(fmt.Sprint("Steered", axes), "adds, for each axis, weight times the greatest of z·(d − z/2) − s·d over z in [s, limit], "+
			"where d = v − right and s = stop, or d = v − left and s = −stop.", axes, steeredAxis)
	}
	evenArgminKernels()
}

// An evenAxis declares its coefficients, and returns the term that it adds as a product.
type evenAxis func(k *kernel, suffix string, v, left, right *value) (gain, weight *value)

// Where moving either way costs the same, only the steeper descent matters.
func quadraticAxis(k *kernel, suffix string, v, left, right *value) (gain, weight *value) {
	d := v.fusedMinus(left.atMost(right))
	y := d.clamp(num(0), k.scalar("limit"+suffix))
	return y.times(d.timesPlus(num(-2), y)), k.scalar("weight" + suffix)
}

func linearAxis(k *kernel, suffix string, v, left, right *value) (gain, weight *value) {
	return v.minus(k.scalar("toll" + suffix)).fusedMinus(left.atMost(right)).atLeast(num(0)), k.scalar("weight" + suffix)
}

// z is the control in units of a descent, and stop is the z that cancels the drift.
func steeredAxis(k *kernel, suffix string, v, left, right *value) (gain, weight *value) {
	stop, limit := k.flex("stop"+suffix), k.flex("limit"+suffix)
	towards := func(neighbour, s, minusS *value) *value {
		d := v.minus(neighbour).atLeast(s)
		z := d.atMost(limit)
		return z.timesPlus(z.timesPlus(num(-0.5), d), minusS.times(d))
	}
	opposite := stop.times(num(-1))
	return towards(right, stop, opposite).atLeast(towards(left, opposite, stop)), k.flex("weight" + suffix)
}

func evenKernel(name, doc string, axes int, axis evenAxis) {
	k := define(name, doc)
	evenSum(k, axes, axis)
	// These loops wait on loads. In most steps four of their rows are one row, and some loads can be spared.
	along := fmt.Sprintf("n > 1 && &acc[0] == &v[0] && &left%d[1] == &v[0] && &right%[1]d[0] == &v[1]", axes-1)
	for _, p := range k.params[2:] {
		if p.op == opFlex {
			along += fmt.Sprintf(" && len(%s) > 1", p.name)
		}
	}
	for _, version := range []*kernel{{name: name + "AlongFlat", when: along + " && len(base) == 1"}, {name: name + "Along", when: along}} {
		k.special = append(k.special, version)
		evenSum(version, axes, axis)
	}
}

func evenSum(k *kernel, axes int, axis evenAxis) {
	acc, base, v := k.row("acc"), k.flex("base"), k.row("v")
	if k.when != "" {
		acc = v
	}
	sum := acc.plus(base)
	for i := range axes {
		suffix := fmt.Sprint(i)
		left, right := k.row("left"+suffix), k.row("right"+suffix)
		gain, weight := axis(k, suffix, v, left, right)
		if sum = gain.timesPlus(weight, sum); k.when != "" {
			k.window = []*value{left, v, right}
		}
	}
	k.set("out", sum)
	for _, p := range k.params {
		if p.op == opFlex && k.when != "" {
			p.op = opRow
		}
	}
	if strings.HasSuffix(k.name, "Flat") {
		base.op = opUniform
	}
}

// With one weight, the tie rule comes to this: move towards left unless the descent to the right is steeper by more than 2·tie.
func evenArgminKernels() {
	descent := func(k *kernel) *value {
		v := k.row("v")
		down, up := k.row("left").fusedMinus(v), v.minus(k.row("right"))
		down = pick(down, less, num(0), down, num(0))
		return pick(up.times(num(2*tie-1)), less, down, up, down)
	}
	const doc = "is ArgminConvex for b = c = 0, lo = −hi and constant weights, where a negative a moves towards left. "
	k := define("ArgminQuadratic", doc+"It needs l = 0 and reach = |gain|/(2r·Δx).")
	k.set("out", descent(k).times(k.scalar("reach")).clamp(k.scalar("lo"), k.scalar("hi")))

	k = define("ArgminLinear", doc+"It needs r = 0 and toll = l·Δx/|gain|.")
	d := descent(k)
	k.set("out", pick(k.scalar("toll"), less, d.abs().times(num(1-tie)), pick(d, less, num(0), k.scalar("lo"), k.scalar("hi")), num(0)))
}
