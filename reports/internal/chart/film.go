package chart

import (
	"encoding/binary"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Film is fields at a series of times, scaled and ticked here so that a page's script has only to paint them.
type Film struct {
	Note  string   `json:"note"`
	Times []string `json:"times"`
	// Axes has one entry for curves, and two for heat maps.
	Axes    []filmAxis `json:"axes"`
	Aspect  float64    `json:"aspect"`
	Screens []screen   `json:"screens"`
}

// filmAxis gives positions as fractions of its length.
type filmAxis struct {
	Label string     `json:"label"`
	Nodes []float32  `json:"nodes,omitempty"`
	Ticks []filmTick `json:"ticks"`
}

type filmTick struct {
	At    float64 `json:"at"`
	Label string  `json:"label"`
}

// screen is one quantity, on one scale for all times.
type screen struct {
	Scale filmAxis `json:"scale"`
	// Palette is the red, green and blue of each shade.
	Palette []byte `json:"palette"`
	// Frames and Exact hold two bytes for each node: see levels.
	Frames [][]byte `json:"frames"`
	Exact  [][]byte `json:"exact"`
}

const screenLength vg.Length = 170

// NewFilm starts a film on one axis or two.
func NewFilm(note string, times []string, axes []Nodes) *Film {
	film := &Film{Note: note, Times: times, Aspect: 0.75}
	for _, nodes := range axes {
		s := nodes.scale().padded(0)
		axis := newFilmAxis(s, len(film.Axes) == 0)
		for _, at := range nodes.At {
			axis.Nodes = append(axis.Nodes, float32(s.fraction(at)))
		}
		film.Axes = append(film.Axes, axis)
	}
	if len(axes) == 2 {
		film.Aspect = aspect(axes[0].scale(), axes[1].scale())
	}
	return film
}

func newFilmAxis(s scale, horizontal bool) filmAxis {
	axis := filmAxis{Label: s.Label}
	for _, tick := range s.ticks(screenLength, horizontal) {
		axis.Ticks = append(axis.Ticks, filmTick{s.along(tick), tick.Label})
	}
	return axis
}

// Add shows a quantity, given a field for each time. An exact field may be empty.
func (f *Film) Add(quantity string, ramp Ramp, frames, exact [][]float32) {
	curves := len(f.Axes) == 1
	if curves {
		ramp = Ordered
	}
	s, ramp := ramp.spanning(slices.Concat(frames, exact)...)
	s.Label = quantity
	var added screen
	if curves {
		s = s.padded(0.05)
	} else {
		for _, shade := range ramp.palette() {
			rgb := shade.(color.RGBA)
			added.Palette = append(added.Palette, rgb.R, rgb.G, rgb.B)
		}
	}
	added.Scale = newFilmAxis(s, false)
	for i := range frames {
		added.Frames, added.Exact = append(added.Frames, s.levels(frames[i])), append(added.Exact, s.levels(exact[i]))
	}
	f.Screens = append(f.Screens, added)
}

// levels runs from 0 to 65534 along the scale, high byte first. 65535 is a value that is not finite.
func (s scale) levels(field []float32) []byte {
	levels := make([]byte, 0, 2*len(field))
	for _, value := range field {
		level := uint16(math.MaxUint16)
		if fraction := s.fraction(float64(value)); !math.IsNaN(fraction) {
			level = uint16(fraction*(math.MaxUint16-1) + 0.5)
		}
		levels = binary.BigEndian.AppendUint16(levels, level)
	}
	return levels
}
