package chart

import (
	"image"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Pattern marks a region of a heat map.
type Pattern uint8

// The patterns. All but Solid let the colours show through.
const (
	NoPattern Pattern = iota
	Rising            // stripes that rise to the right
	Falling           // stripes that fall to the right
	Dots
	Solid
)

// over is the colour of the pixel at (x, y), counted from the top left, that would otherwise have this shade.
// White beside black shows on every colour.
func (p Pattern) over(shade uint8, x, y int) uint8 {
	const stripes, dots = 18, 12
	across := (x + y) % stripes
	if p == Falling {
		across = (x + (stripes-1)*y) % stripes
	}
	striped := p == Rising || p == Falling
	switch {
	case p == Solid:
		return solidShade
	case striped && across < 2, p == Dots && x%dots < 3 && y%dots < 3:
		return whiteShade
	case striped && across == 2, p == Dots && x%dots < 4 && y%dots < 4:
		return blackShade
	}
	return shade
}

// drawSample shows the pattern in a legend.
func (p Pattern) drawSample(c draw.Canvas, area vg.Rectangle) {
	picture := image.NewPaletted(image.Rect(0, 0, dots(area.Size().X), dots(area.Size().Y)), Ordered.palette())
	for i := range picture.Pix {
		picture.Pix[i] = p.over(notFinite, i%picture.Stride, i/picture.Stride)
	}
	c.DrawImage(area, picture)
}
