package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// decimal is digits·10^exponent. Labels are spelled from it, so round-off never shows in them.
type decimal struct {
	digits   int64
	exponent int
}

func (d decimal) value() float64 {
	value, _ := strconv.ParseFloat(strconv.FormatInt(d.digits, 10)+"e"+strconv.Itoa(d.exponent), 64)
	return value
}

// plain keeps trailing zeros, so that the labels of a linear axis line up.
func (d decimal) plain() string { return strconv.FormatFloat(d.value(), 'f', max(0, -d.exponent), 64) }

func (d decimal) scientific() string {
	if d.digits == 0 {
		return "0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(d.value(), 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	raised := strings.Map(func(r rune) rune {
		return []rune(superscripts)[strings.IndexRune("0123456789+-", r)]
	}, strconv.Itoa(power))
	if mantissa == "1" {
		return "10" + raised
	}
	return mantissa + "×10" + raised
}

// ticks marks an axis of the given length, with fewer labels where they would touch.
func (s scale) ticks(length vg.Length, horizontal bool) []plot.Tick {
	for most := max(3, min(8, int(length/24))); ; most-- {
		ticks := s.linearTicks(most)
		if s.Log {
			ticks = s.logTicks(most)
		}
		if most == 2 || !horizontal || !s.crowded(ticks, length) {
			return ticks
		}
	}
}

func (s scale) crowded(ticks []plot.Tick, length vg.Length) bool {
	const gap = 7
	right := vg.Length(math.Inf(-1))
	for _, tick := range ticks {
		if tick.IsMinor() {
			continue
		}
		centre, half := length*vg.Length(s.along(tick)), textWidth(tick.Label, tickSize)/2
		if centre-half < right+gap {
			return true
		}
		right = centre + half
	}
	return false
}

func (s scale) linearTicks(most int) []plot.Tick {
	return s.labelled(roundNumbers(s.low, s.high, most), func(value float64) float64 { return value })
}

// roundNumbers lists the multiples of the finest round step that cuts the range into at most most parts.
func roundNumbers(low, high float64, most int) []decimal {
	least := (high - low) / float64(most)
	step := decimal{1, int(math.Floor(math.Log10(least)))}
	for step.value() < least*(1-1e-9) {
		step = map[int64]decimal{1: {2, step.exponent}, 2: {5, step.exponent}, 5: {1, step.exponent + 1}}[step.digits]
	}
	var numbers []decimal
	// The slack keeps the tick at the end of a range that float32 has rounded.
	for k := int64(math.Ceil(low/step.value() - 1e-5)); float64(k) <= high/step.value()+1e-5; k++ {
		numbers = append(numbers, decimal{k * step.digits, step.exponent})
	}
	if len(numbers) < 2 {
		return roundNumbers(low, high, most+1)
	}
	return numbers
}

// labelled spells all the numbers in one notation, and places them at their coordinates.
func (s scale) labelled(numbers []decimal, coordinate func(float64) float64) []plot.Tick {
	first, last := math.Abs(numbers[0].value()), math.Abs(numbers[len(numbers)-1].value())
	scientific := max(first, last) >= 1e5 || max(first, last) < 1e-3
	if s.Log {
		scientific = last >= 1e5 || first < 1e-4 || last >= 1000*first*(1-1e-9)
	}
	ticks := make([]plot.Tick, len(numbers))
	for i, number := range numbers {
		label := number.plain()
		if scientific {
			label = number.scientific()
		}
		ticks[i] = plot.Tick{Value: min(s.high, max(s.low, coordinate(number.value()))), Label: strings.ReplaceAll(label, "-", "−")}
	}
	return ticks
}

// logTicks labels whole decades where it can, and ever finer steps as the range shrinks.
func (s scale) logTicks(most int) []plot.Tick {
	stride := max(1, int(math.Ceil((s.high-s.low)/float64(most))))
	var minor []plot.Tick
	unlabelled := s.multiples(1, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	if span := s.high - s.low; span > 40 {
		unlabelled = nil
	} else if span > 8 {
		unlabelled = s.multiples(1, 1)
	}
	for _, number := range unlabelled {
		minor = append(minor, plot.Tick{Value: math.Log10(number.value())})
	}
	decades, thirds, fifths := s.multiples(stride, 1), s.multiples(1, 1, 2, 5), s.multiples(1, 1, 2, 3, 5, 7)
	switch {
	case len(decades) >= 3 || len(decades) == 2 && (stride > 1 || most < 5):
		return append(s.labelled(decades, math.Log10), minor...)
	case len(decades) < 2 && stride > 1 && most < 4:
		return s.logTicks(most + 1)
	case len(thirds) >= 3:
		return append(s.labelled(thirds, math.Log10), minor...)
	case len(fifths) >= 4:
		return append(s.labelled(fifths, math.Log10), minor...)
	}
	low, high := math.Pow(10, s.low), math.Pow(10, s.high)
	if low < 1e-300 || high > 1e306 {
		return minor
	}
	return s.labelled(roundNumbers(low, high, min(most, 6)), math.Log10)
}

// multiples lists the given multiples of every stride-th power of ten that lie on a logarithmic axis.
func (s scale) multiples(stride int, digits ...int64) []decimal {
	var numbers []decimal
	for exponent := int(math.Floor(s.low)); float64(exponent) <= s.high; exponent++ {
		for _, digit := range digits {
			number := decimal{digit, exponent}
			if at := math.Log10(number.value()); exponent%stride == 0 && at >= s.low && at <= s.high {
				numbers = append(numbers, number)
			}
		}
	}
	return numbers
}

// along is how far along the axis a tick lies.
func (s scale) along(tick plot.Tick) float64 { return (tick.Value - s.low) / (s.high - s.low) }
