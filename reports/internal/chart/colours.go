package chart

import (
	"image/color"
	"math"
)

var (
	black    = rgb(0x000000)
	darkGrey = rgb(0x505050)
	midGrey  = rgb(0xC8C8C8)
	paleGrey = rgb(0xE4E4E4)
	apricot  = rgb(0xFFD9A0)
	white    = rgb(0xFFFFFF)
)

// kindColours are Okabe and Ito's for the colour-blind, less the yellow that vanishes on white.
var kindColours = [...]color.RGBA{
	rgb(0x0072B2), rgb(0xD55E00), rgb(0x009E73), rgb(0xCC79A7), rgb(0xE69F00), rgb(0x56B4E9), rgb(0x000000),
}

// Black is the Kind of a black series.
const Black = len(kindColours) - 1

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// Ramp is the colours of a heat map.
type Ramp int

// The ramps.
const (
	Ordered   Ramp = iota // viridis, from dark to light
	Signed                // blue through white at zero to red, where the values have both signs
	Deviation             // as Signed, whatever signs the values have
	Pale                  // from white at zero, light enough for black arrows
)

var blueToRed = []uint32{0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B}

var rampStops = [...][]uint32{
	Ordered:   {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725},
	Signed:    blueToRed,
	Deviation: blueToRed,
	Pale:      {0xFFFFFF, 0xC6DBEF, 0x6BAED6},
}

// shades is how many colours a ramp has. It leaves room in a PNG's palette for lines and text.
const shades = 127

// The colours that follow a ramp's in its palette.
const (
	notFinite = shades + iota
	solidShade
	whiteShade
	blackShade
)

func (r Ramp) palette() color.Palette {
	stops := rampStops[r]
	palette := make(color.Palette, 0, blackShade+1)
	for i := range shades {
		position := float64(i) / (shades - 1) * float64(len(stops)-1)
		stop := min(int(position), len(stops)-2)
		from, to := rgb(stops[stop]), rgb(stops[stop+1])
		mix := func(a, b uint8) uint8 {
			return uint8(math.Round(float64(a) + (float64(b)-float64(a))*(position-float64(stop))))
		}
		palette = append(palette, color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255})
	}
	return append(palette, rgb(0xA0A0A0), rgb(0x303030), white, black)
}

func rangeOf(fields [][]float32) scale {
	s := newScale(Axis{})
	for _, field := range fields {
		for _, value := range field {
			s.include(float64(value))
		}
	}
	return s
}

// spanning returns one scale for all the fields, and the ramp that suits their signs.
func (r Ramp) spanning(fields ...[]float32) (scale, Ramp) {
	s := rangeOf(fields)
	switch {
	case r == Pale && s.high > 0:
		s.low = 0
	case r == Pale:
		s.low, s.high = 0, 1
	case r == Signed && (s.low < 0) != (s.high > 0):
		r = Ordered
	case r == Signed || r == Deviation && !s.empty():
		s.high = max(-s.low, s.high)
		s.low = -s.high
	}
	return s.padded(0), r
}

// level numbers a value from 0 to levels−1 along the scale, and one that is not finite as levels.
func (s scale) level(value float32, levels int) int {
	fraction := s.fraction(float64(value))
	if math.IsNaN(fraction) {
		return levels
	}
	return int(math.Round(fraction * float64(levels-1)))
}
