package chart

import (
	"bytes"
	"compress/zlib"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Slider is fields at a series of times, scaled and ticked here so that a page's script has only to paint them.
type Slider struct {
	Note  string   `json:"note"`
	Times []string `json:"times"`
	// Axes has one entry for curves, and two for heat maps.
	Axes   []sliderAxis `json:"axes"`
	Aspect float64      `json:"aspect"`
	Plots  []sliderPlot `json:"plots"`
}

// sliderAxis gives positions as fractions of its length.
type sliderAxis struct {
	Label string       `json:"label"`
	Nodes []float32    `json:"nodes,omitempty"`
	Ticks []sliderTick `json:"ticks"`
}

type sliderTick struct {
	At    float64 `json:"at"`
	Label string  `json:"label"`
}

// sliderPlot is one quantity, on one scale for all times.
type sliderPlot struct {
	Scale sliderAxis `json:"scale"`
	// Palette is the red, green and blue of each shade.
	Palette []byte `json:"palette"`
	// Levels is how many values the scale tells apart.
	Levels int `json:"levels"`
	// Frames and Exact hold every node at every time: see encode.
	Frames []byte `json:"frames"`
	Exact  []byte `json:"exact"`
}

const sliderAxisLength vg.Length = 170

const curveLevels = 2000

// NewSlider starts a slider on one axis or two.
func NewSlider(note string, times []string, axes []Nodes) *Slider {
	slider := &Slider{Note: note, Times: times, Aspect: 0.75}
	for _, nodes := range axes {
		s := nodes.scale().padded(0)
		axis := newSliderAxis(s, len(slider.Axes) == 0)
		for _, at := range nodes.At {
			axis.Nodes = append(axis.Nodes, float32(math.Round(1e5*s.fraction(at))/1e5))
		}
		slider.Axes = append(slider.Axes, axis)
	}
	if len(axes) == 2 {
		slider.Aspect = aspect(axes[0].scale(), axes[1].scale())
	}
	return slider
}

func newSliderAxis(s scale, horizontal bool) sliderAxis {
	axis := sliderAxis{Label: s.Label}
	for _, tick := range s.ticks(sliderAxisLength, horizontal) {
		axis.Ticks = append(axis.Ticks, sliderTick{s.along(tick), tick.Label})
	}
	return axis
}

// Add shows a quantity, given a field for each time. An exact field may be empty.
func (l *Slider) Add(quantity string, ramp Ramp, frames, exact [][]float32) {
	curves := len(l.Axes) == 1
	if curves {
		ramp = Ordered
	}
	s, ramp := ramp.spanning(slices.Concat(frames, exact)...)
	s.Label = quantity
	plot := sliderPlot{Levels: shades}
	if curves {
		s, plot.Levels = s.padded(0.05), curveLevels
		plot.Exact = s.encode(exact, len(frames[0]), plot.Levels)
	} else {
		for _, shade := range ramp.palette()[:notFinite+1] {
			rgb := shade.(color.RGBA)
			plot.Palette = append(plot.Palette, rgb.R, rgb.G, rgb.B)
		}
	}
	plot.Scale, plot.Frames = newSliderAxis(s, false), s.encode(frames, len(frames[0]), plot.Levels)
	l.Plots = append(l.Plots, plot)
}

// encode numbers each value from 0 to levels−1 along the scale, and one that is missing or not finite as levels.
// It deflates the changes from one number to the next, modulo 2¹⁶: all their high bytes, then all their low bytes.
func (s scale) encode(fields [][]float32, nodes, levels int) []byte {
	var high, low []byte
	previous := 0
	for _, field := range fields {
		for i := range nodes {
			level := levels
			if i < len(field) {
				level = s.level(field[i], levels)
			}
			// The offset keeps the high byte of a small change at zero.
			change := uint16(level - previous + 128)
			high, low, previous = append(high, byte(change>>8)), append(low, byte(change)), level
		}
	}
	var out bytes.Buffer
	compressor := zlib.NewWriter(&out)
	_, _ = compressor.Write(append(high, low...)) // a buffer takes every write
	_ = compressor.Close()
	return out.Bytes()
}
