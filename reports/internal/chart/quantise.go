package chart

import (
	"encoding/binary"
	"image"
	"image/color"
)

// A quantiser reduces a picture to one byte for each pixel, which makes its PNG a third of the size.
// The colours of lines and heat maps stay exact. Only the blends at their edges are rounded.
type quantiser struct {
	palette []color.RGBA
	places  map[color.RGBA]uint8
}

func newQuantiser() *quantiser {
	q := &quantiser{places: map[color.RGBA]uint8{}}
	for _, colour := range append([]color.RGBA{white, darkGrey, midGrey, paleGrey, apricot}, kindColours[:]...) {
		q.place(colour, 0)
	}
	return q
}

// keep adds the colours that a picture uses.
func (q *quantiser) keep(picture *image.Paletted) {
	var used [256]bool
	for _, shade := range picture.Pix {
		used[shade] = true
	}
	for shade, colour := range picture.Palette {
		if used[shade] {
			q.place(colour.(color.RGBA), 0)
		}
	}
}

// place finds a colour within tolerance of this one in every channel. It adds one while the palette has room.
func (q *quantiser) place(c color.RGBA, tolerance int) uint8 {
	if place, known := q.places[c]; known {
		return place
	}
	apart := func(a, b uint8) int { return int(max(a, b) - min(a, b)) }
	nearest, distance := 0, 256
	for i, other := range q.palette {
		if d := max(apart(c.R, other.R), apart(c.G, other.G), apart(c.B, other.B)); d < distance {
			nearest, distance = i, d
		}
	}
	if distance > tolerance && len(q.palette) < 256 {
		nearest, q.palette = len(q.palette), append(q.palette, c)
	}
	q.places[c] = uint8(nearest)
	return uint8(nearest)
}

func (q *quantiser) quantise(pixels *image.RGBA) *image.Paletted {
	const tolerance = 24
	picture := image.NewPaletted(pixels.Rect, nil)
	var previous uint32
	var place uint8
	for i := range picture.Pix {
		pixel := pixels.Pix[4*i : 4*i+4]
		if bits := binary.LittleEndian.Uint32(pixel); bits != previous {
			previous, place = bits, q.place(color.RGBA{pixel[0], pixel[1], pixel[2], 255}, tolerance)
		}
		picture.Pix[i] = place
	}
	for _, colour := range q.palette {
		picture.Palette = append(picture.Palette, colour)
	}
	return picture
}
