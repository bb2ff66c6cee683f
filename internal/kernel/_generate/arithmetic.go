package main

// arithmeticKernels are the operations of formulas, in which a NaN always spreads, and a few sums.
func arithmeticKernels() {
	binary := func(name, doc string, result func(a, b *value) *value) {
		k := define(name, doc)
		k.set("out", result(k.flex("a"), k.flex("b")))
	}
	orNaN := func(a, b, result *value) *value { return pick(a, unordered, b, a.plus(b), result) }
	compare := func(test comparison) func(a, b *value) *value {
		return func(a, b *value) *value { return orNaN(a, b, pick(a, test, b, num(1), num(0))) }
	}
	binary("Add", "gives a + b.", (*value).plus)
	binary("Sub", "gives a − b.", (*value).minus)
	binary("Mul", "gives a·b.", (*value).times)
	binary("Div", "gives a/b.", (*value).over)
	binary("Min", "gives the smaller of a and b.", func(a, b *value) *value { return orNaN(a, b, a.atMost(b)) })
	binary("Max", "gives the larger of a and b.", func(a, b *value) *value { return orNaN(a, b, a.atLeast(b)) })
	binary("Less", "gives 1 where a < b, else 0.", compare(less))
	binary("LessEqual", "gives 1 where a ≤ b, else 0.", compare(lessEqual))
	binary("Equal", "gives 1 where a = b, else 0.", compare(equal))

	k := define("Abs", "gives |a|.")
	k.set("out", k.flex("a").abs())
	k = define("Sqrt", "gives √a.")
	k.set("out", k.flex("a").sqrt())

	k = define("Select", "gives no where test is 0, else yes.")
	test, yes, no := k.flex("test"), k.flex("yes"), k.flex("no")
	k.set("out", pick(test, unordered, test, test, pick(test, equal, num(0), no, yes)))

	k = define("AddSquaredGap", "gives acc + (a − b)².")
	acc, gap := k.flex("acc"), k.flex("a").minus(k.flex("b"))
	k.set("out", gap.timesPlus(gap, acc))

	k = define("Blend", "gives start + weight·(v − start + increment): one stage of a Runge–Kutta step.")
	start := k.row("start")
	k.set("out", k.row("v").minus(start).plus(k.row("increment")).timesPlus(k.scalar("weight"), start))

	k = define("Dissipate", "gives acc + speed·(v − (left + right)/2).")
	acc, speed, v := k.row("acc"), k.row("speed"), k.row("v")
	k.set("out", v.minus(k.row("left")).plus(v.minus(k.row("right"))).times(num(0.5)).timesPlus(speed, acc))
}
