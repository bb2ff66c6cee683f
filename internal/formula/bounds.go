package formula

import "math"

// Interval is a range of numbers, possibly infinite.
type Interval struct{ Lo, Hi float64 }

// Box is the range of each variable.
type Box struct {
	States, Controls []Interval
	Time             Interval
}

var anything = Interval{math.Inf(-1), math.Inf(1)}

// Magnitude is the largest absolute value in the interval.
func (i Interval) Magnitude() float64 { return max(-i.Lo, i.Hi) }

func (i Interval) abs() Interval { return Interval{max(0, i.Lo, -i.Hi), i.Magnitude()} }

// Bounds returns an interval that holds, up to round-off, every value that e takes in the box.
// It may be much wider than the true range.
func (e *Expr) Bounds(box Box) Interval {
	return Memoised(func(e *Expr, bounds func(*Expr) Interval) Interval {
		var result Interval
		switch {
		case e.Op == OpConst:
			result = Interval{e.Value, e.Value}
		case e.Op == OpCall:
			result = anything
		case e.Op != OpVariable:
			result = operationBounds(e, bounds)
		case e.Uses == Clock:
			result = box.Time
		case e.Uses&States != 0:
			result = box.States[e.Index()]
		default:
			result = box.Controls[e.Index()]
		}
		if !(result.Lo <= result.Hi) {
			return anything
		}
		return result
	})(e)
}

func operationBounds(e *Expr, bounds func(*Expr) Interval) Interval {
	u, v := bounds(e.Args[0]), bounds(e.Args[len(e.Args)-1])
	// An operation that is monotone in each argument has its extremes at the corners.
	corners := func(u, v Interval) Interval {
		a, b, c, d := e.Op.apply(u.Lo, v.Lo, 0), e.Op.apply(u.Lo, v.Hi, 0), e.Op.apply(u.Hi, v.Lo, 0), e.Op.apply(u.Hi, v.Hi, 0)
		return Interval{min(a, b, c, d), max(a, b, c, d)}
	}
	switch {
	case e.Op == OpMul && e.Args[0].Key == e.Args[1].Key, e.Op == OpAbs, e.Op == OpCosh, e.Op == OpHypot:
		return corners(u.abs(), v.abs())
	case e.Op == OpSin:
		return waveBounds(u, corners(u, v), math.Pi/2)
	case e.Op == OpCos:
		return waveBounds(u, corners(u, v), 0)
	case e.Op == OpTan && !u.meets(math.Pi/2, math.Pi):
	case e.Op == OpEqual:
		return Interval{0, 1}
	case e.Op == OpAtan2:
		return Interval{-math.Pi, math.Pi}
	case e.Op == OpSelect:
		yes := bounds(e.Args[1])
		return Interval{min(yes.Lo, v.Lo), max(yes.Hi, v.Hi)}
	case e.Op == OpTan, e.Op == OpDiv && v.Lo <= 0 && v.Hi >= 0, e.Op == OpPow && u.Lo < 0:
		return anything
	}
	return corners(u, v)
}

// waveBounds widens the values that a sine or cosine takes at the ends of u by the crests and troughs in between.
func waveBounds(u, ends Interval, crest float64) Interval {
	if u.meets(crest, 2*math.Pi) {
		ends.Hi = 1
	}
	if u.meets(crest+math.Pi, 2*math.Pi) {
		ends.Lo = -1
	}
	return ends
}

// meets reports whether the interval holds, or all but holds, x plus a whole number of periods.
func (i Interval) meets(x, period float64) bool {
	slack := 1e-14 * (1 + i.Magnitude())
	return !(math.Ceil((i.Lo-slack-x)/period) > (i.Hi+slack-x)/period)
}
