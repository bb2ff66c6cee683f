package chart

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const dotsPerInch = 200

// PNG draws the chart at 200 dots per inch.
func PNG(c Chart) ([]byte, error) {
	s := newLayout(c)
	pixels := image.NewRGBA(image.Rect(0, 0, dots(s.width), dots(s.height)))
	context := gg.NewContextForRGBA(pixels)
	context.SetLineCapButt()
	context.InvertY()
	colours := newQuantiser()
	s.draw(raster{vgimg.NewWith(vgimg.UseDPI(dotsPerInch), vgimg.UseImageWithContext(pixels, context)), pixels, colours})
	return encodePNG(colours.quantise(pixels))
}

func dots(length vg.Length) int { return int(math.Round(length.Dots(dotsPerInch))) }

// raster draws text and heat maps itself, where vgimg would resample them: slowly, and with a blur.
type raster struct {
	*vgimg.Canvas
	pixels  *image.RGBA
	colours *quantiser
}

// FillString fills the outlines of the glyphs, which settable has made sure of.
func (r raster) FillString(f font.Face, at vg.Point, line string) {
	var buffer sfnt.Buffer
	var outline vg.Path
	var previous sfnt.GlyphIndex
	em := fixed.Int26_6(f.Face.UnitsPerEm())
	unit := f.Font.Size / vg.Length(em)
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(unit))
	}
	for _, character := range line {
		glyph, _ := f.Face.GlyphIndex(&buffer, character)
		kerning, _ := f.Face.Kern(&buffer, previous, glyph, em, 0)
		at.X += unit * vg.Length(kerning)
		segments, _ := f.Face.LoadGlyph(&buffer, glyph, em, nil)
		for _, segment := range segments {
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				outline.Move(point(segment.Args[0]))
			case sfnt.SegmentOpLineTo:
				outline.Line(point(segment.Args[0]))
			default: // TrueType has only quadratic curves
				outline.QuadTo(point(segment.Args[0]), point(segment.Args[1]))
			}
		}
		advance, _ := f.Face.GlyphAdvance(&buffer, glyph, em, 0)
		at.X, previous = at.X+unit*vg.Length(advance), glyph
	}
	r.Fill(outline)
}

// DrawImage takes the paletted pictures of this package, on a canvas with no transform.
func (r raster) DrawImage(area vg.Rectangle, picture image.Image) {
	source, height := picture.(*image.Paletted), r.pixels.Rect.Dy()
	r.colours.keep(source)
	target := image.Rect(dots(area.Min.X), height-dots(area.Max.Y), dots(area.Max.X), height-dots(area.Min.Y))
	for y := range target.Dy() {
		line := source.Pix[(2*y+1)*source.Rect.Dy()/(2*target.Dy())*source.Stride:]
		for x := range target.Dx() {
			shade := line[(2*x+1)*source.Rect.Dx()/(2*target.Dx())]
			r.pixels.SetRGBA(target.Min.X+x, target.Min.Y+y, source.Palette[shade].(color.RGBA))
		}
	}
}

// encodePNG adds the resolution, which image/png leaves out.
func encodePNG(picture image.Image) ([]byte, error) {
	const endOfHeader, perMetre = 33, 1
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed} // the default saves a quarter of the bytes, and takes a fifth of a small run
	if err := encoder.Encode(&out, picture); err != nil {
		return nil, err
	}
	density := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dotsPerInch/0.0254)))
	chunk := slices.Concat([]byte("pHYs"), density, density, []byte{perMetre})
	chunk = slices.Concat([]byte{0, 0, 0, byte(len(chunk) - len("pHYs"))}, chunk, binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk)))
	return slices.Insert(out.Bytes(), endOfHeader, chunk...), nil
}
