package chart

import "math"

// Axis is a label and a kind of scale.
type Axis struct {
	Label string
	Log   bool
	// Holds, if its ends differ, is a range that the axis shows even where there is no point.
	Holds [2]float64
}

// scale is the range of an axis. On a logarithmic one, low and high are logarithms.
type scale struct {
	Axis
	low, high float64
}

func newScale(axis Axis) scale { return scale{axis, math.Inf(1), math.Inf(-1)} }

// coordinate is NaN for a value that the axis cannot show.
func (s scale) coordinate(value float64) float64 {
	if s.Log {
		value = math.Log10(value)
	}
	// The bound leaves room to subtract and pad without overflow.
	if math.Abs(value) <= 1e306 {
		return value
	}
	return math.NaN()
}

// fraction is how far along the axis value lies.
func (s scale) fraction(value float64) float64 {
	return (s.coordinate(value) - s.low) / (s.high - s.low)
}

func (s *scale) include(value float64) {
	c := s.coordinate(value)
	if c < s.low {
		s.low = c
	}
	if c > s.high {
		s.high = c
	}
}

func (s scale) empty() bool { return s.low > s.high }

// padded widens the range by a share of itself at each end, and opens one that is a single point.
func (s scale) padded(share float64) scale {
	if s.empty() {
		s.low, s.high = 0, 1
	}
	size := max(math.Abs(s.low), math.Abs(s.high))
	pad := share * (s.high - s.low)
	switch span := s.high - s.low; {
	case s.Log && span < 1e-10:
		pad = 0.35
	case size < 1e-300:
		pad = 1
	case span < 1e-13*size:
		pad = size / 10
	}
	s.low, s.high = s.low-pad, s.high+pad
	return s
}
