package main

import "fmt"

func searchKernels() {
	for axes := 1; axes <= 2; axes++ {
		k := define(fmt.Sprint("Upwind", axes), "gives acc plus, for each axis, f times plus where f > 0 and times minus elsewhere.")
		sum := k.flex("acc")
		for i := range axes {
			f, minus, plus := k.flex(fmt.Sprint("f", i)), k.row(fmt.Sprint("minus", i)), k.row(fmt.Sprint("plus", i))
			sum = f.timesPlus(pick(num(0), less, f, plus, minus), sum)
		}
		k.set("out", sum)
	}

	k := define("AddScaled2", "gives acc + f0·slope0 + f1·slope1, rounded as by Upwind2.")
	sum := k.flex("acc")
	for i := range 2 {
		sum = k.scalar(fmt.Sprint("f", i)).timesPlus(k.row(fmt.Sprint("slope", i)), sum)
	}
	k.set("out", sum)

	// A well is strictly lower on one side only, so that a plateau counts once.
	k = define("MarkWells", "gives 2·marks, plus 1 where h < before and h ≤ after. It is NaN where h is.")
	marks, h, before, after := k.row("marks"), k.row("h"), k.flex("before"), k.flex("after")
	mark := pick(h, less, before, pick(h, lessEqual, after, num(1), num(0)), num(0))
	k.set("out", pick(h, unordered, h, h, marks.timesPlus(num(2), mark)))

	k = define("MarkFalls", "gives marks, plus weight·2ⁱ for each hᵢ that is below the row before it. It is NaN where an hᵢ is.")
	marks, weight, before := k.row("marks"), k.scalar("weight"), k.flex("before")
	falls, squares := num(0), num(0)
	for i := range 8 {
		h := k.row(fmt.Sprint("h", i))
		falls, squares, before = falls.plus(pick(h, less, before, num(float64(int(1)<<i)), num(0))), h.timesPlus(h, squares), h
	}
	k.set("out", pick(squares, unordered, squares, squares, falls.timesPlus(weight, marks)))
}
