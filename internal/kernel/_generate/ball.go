package main

import "fmt"

// ballKernel tries each control below its stop, above it, and held on it. The free ones then point down the slope,
// and a case counts only if that leaves them on their sides.
func ballKernel(controls int) {
	k := define(fmt.Sprint("Ball", controls), "gives the least of r·|a|² + Σ (a − stop)·slope over |a|² ≤ radiusSquared, "+
		"with the slope below or above each stop. It needs r ≥ 0 and reach = 1/(2r), capped.")
	radiusSquared, r, reach, zero := k.scalar("radiusSquared"), k.flex("r"), k.flex("reach"), num(0)
	type side struct{ slope, squared, level, pull, stop *value }
	stops, sides := make([]*value, controls), make([][2]side, controls)
	for i := range controls {
		stop, below, above := k.flex(fmt.Sprint("stop", i)), k.flex(fmt.Sprint("below", i)), k.flex(fmt.Sprint("above", i))
		// A step t down a slope of length s stays on its side if pull·t + stop·s ≥ 0.
		back := zero.minus(stop)
		stops[i], sides[i] = stop, [2]side{{below, below.squared(), back.times(below), below, stop}, {above, above.squared(), back.times(above), zero.minus(above), back}}
	}

	const never = 1e308
	var least *value
	for held := range 1 << controls {
		room, level, free := radiusSquared, zero, []int(nil)
		for i, stop := range stops {
			if held>>i&1 == 0 {
				free = append(free, i)
			} else {
				room = room.minus(stop.squared())
			}
		}
		if held != 0 {
			level = pick(room, less, radiusSquared.times(num(-1e-12)), num(never), r.times(radiusSquared.minus(room)))
		}
		radius := room.atLeast(zero).sqrt()

		var try func(chosen []side, level, squares *value)
		try = func(chosen []side, level, squares *value) {
			if len(chosen) < len(free) {
				for _, s := range sides[free[len(chosen)]] {
					try(append(chosen[:len(chosen):len(chosen)], s), level.plus(s.level), squares.plus(s.squared))
				}
				return
			}
			h := level
			if len(chosen) > 0 {
				steepness := squares.sqrt()
				if len(chosen) == 1 {
					steepness = chosen[0].slope.abs().atLeast(num(1e-150))
				}
				step := steepness.times(reach).atMost(radius)
				var inside *value
				for _, s := range chosen {
					inside = lower(inside, s.pull.timesPlus(step, s.stop.times(steepness)))
				}
				h = pick(inside, less, zero, num(never), step.timesPlus(r.times(step).minus(steepness), level))
			}
			least = lower(least, h)
		}
		try(nil, level, num(1e-300))
	}
	k.set("out", least)
}

// lower is the smaller of two values, of which the first may be nil.
func lower(least, v *value) *value {
	if least == nil {
		return v
	}
	return v.atMost(least)
}
