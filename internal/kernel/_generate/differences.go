package main

import "fmt"

// The difference kernels read a line of 2·radius + 1 values of V around each node. They give the one-sided
// slopes as the neighbours that a node of value 0 would need, left = −Δx·D⁻V and right = Δx·D⁺V,
// so that the step kernels serve every scheme.

func differenceKernels() {
	k := define("Central", "gives the mean of the two one-sided differences on both sides.")
	before, after := k.row("before"), k.row("after")
	setSlopes(k, after.minus(before).times(num(0.5)), after.minus(before).times(num(0.5)))

	eno2(define("ENO2", "gives the second-order ENO differences."))
	eno3(define("ENO3", "gives the third-order ENO differences."))
	weno5(define("WENO5", "gives the fifth-order WENO differences of Jiang and Peng."))
}

func setSlopes(k *kernel, minus, plus *value) {
	k.set("left", num(0).minus(minus))
	k.set("right", plus)
}

func line(k *kernel, radius int) (v []*value) {
	for i := range 2*radius + 1 {
		v = append(v, k.row(fmt.Sprint("v", i)))
	}
	return v
}

func differences(v []*value) (d []*value) {
	for i := 1; i < len(v); i++ {
		d = append(d, v[i].minus(v[i-1]))
	}
	return d
}

func smaller(a, b *value) *value { return pick(a.abs(), less, b.abs(), a, b) }

func eno2(k *kernel) {
	d1 := differences(line(k, 2))
	d2 := differences(d1)
	setSlopes(k, smaller(d2[0], d2[1]).timesPlus(num(0.5), d1[1]), smaller(d2[1], d2[2]).timesPlus(num(-0.5), d1[2]))
}

func eno3(k *kernel) {
	d1 := differences(line(k, 3))
	d2 := differences(d1)
	d3 := differences(d2)
	// The stencil grows from the interval d1[i], first by a second difference and then by a third.
	side := func(i int, second, thirdLeft, thirdRight float64) *value {
		left := smaller(d3[i-2], d3[i-1]).timesPlus(num(thirdLeft), d2[i-1].timesPlus(num(second), d1[i]))
		right := smaller(d3[i-1], d3[i]).timesPlus(num(thirdRight), d2[i].timesPlus(num(second), d1[i]))
		return pick(d2[i-1].abs(), less, d2[i].abs(), left, right)
	}
	setSlopes(k, side(2, 0.5, 1.0/3, -1.0/6), side(3, -0.5, -1.0/6, 1.0/3))
}

func weno5(k *kernel) {
	d1 := differences(line(k, 3))
	// Smoothness is measured against the largest difference, so the weights do not depend on the units of V.
	largest := num(1e-150)
	for _, d := range d1 {
		largest = d.abs().atLeast(largest)
	}
	scale := num(1).over(largest)
	var d2 []*value
	for _, d := range differences(d1) {
		d2 = append(d2, d.times(scale))
	}
	d3 := differences(d2)
	d4 := differences(d3)
	// The paper's indicators over 3: 13/3·(third difference)² + (second difference)² + ε.
	var rough []*value
	for _, d := range d3 {
		rough = append(rough, d.squared().timesPlus(num(13.0/3), num(4e-6)))
	}
	indicator := func(i int, second *value) *value { return second.timesPlus(second, rough[i]).squared() }
	towardsRight := func(i int) *value { return indicator(i, d2[i+1].timesPlus(num(-3), d2[i])) }
	towardsLeft := func(i int) *value { return indicator(i, d2[i].timesPlus(num(-3), d2[i+1])) }
	centred := func(i int) *value { return indicator(i, d2[i].plus(d2[i+1])) }
	// phi is the paper's Φ, with its three weights over one denominator.
	phi := func(s0, s1, s2, outer *value) *value {
		w0, w2 := s1.times(s2), s0.times(s1).times(num(3))
		total := s0.times(s2).timesPlus(num(6), w0.plus(w2))
		weighted := w0.plus(w0).timesPlus(outer, w2.times(d4[1])).over(total)
		return d4[1].timesPlus(num(-0.5), weighted)
	}
	central := d1[2].plus(d1[3]).timesPlus(num(7.0/12), d1[1].plus(d1[4]).times(num(-1.0/12)))
	sixth := largest.times(num(1.0 / 6))
	k.set("left", phi(towardsRight(0), centred(1), towardsLeft(2), d4[0]).times(sixth).minus(central))
	k.set("right", phi(towardsLeft(3), centred(2), towardsRight(1), d4[2]).timesPlus(sixth, central))
}
