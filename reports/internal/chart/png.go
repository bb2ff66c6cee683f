package chart

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"math"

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
	s := newSheet(c)
	pixels := image.NewRGBA(image.Rect(0, 0, dots(s.width), dots(s.height)))
	context := gg.NewContextForRGBA(pixels)
	context.SetLineCapButt()
	context.InvertY()
	s.draw(raster{vgimg.NewWith(vgimg.UseDPI(dotsPerInch), vgimg.UseImageWithContext(pixels, context)), pixels})
	return encodePNG(pixels)
}

func dots(length vg.Length) int { return int(math.Round(length.Dots(dotsPerInch))) }

// raster draws text and heat maps itself, where vgimg would resample them: slowly, and with a blur.
type raster struct {
	*vgimg.Canvas
	pixels *image.RGBA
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
	target := image.Rect(dots(area.Min.X), height-dots(area.Max.Y), dots(area.Max.X), height-dots(area.Min.Y))
	for y := range target.Dy() {
		line := source.Pix[(2*y+1)*source.Rect.Dy()/(2*target.Dy())*source.Stride:]
		for x := range target.Dx() {
			shade := line[(2*x+1)*source.Rect.Dx()/(2*target.Dx())]
			r.pixels.SetRGBA(target.Min.X+x, target.Min.Y+y, source.Palette[shade].(color.RGBA))
		}
	}
}

// encodePNG does what image/png does several times as fast, by trying no filters, and records the resolution.
func encodePNG(pixels *image.RGBA) ([]byte, error) {
	const depth, trueColour, perMetre = 8, 2, 1
	width, height := pixels.Rect.Dx(), pixels.Rect.Dy()
	var packed bytes.Buffer
	compressor, err := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	if err != nil {
		return nil, err
	}
	line := make([]byte, 1+3*width+1) // a filter byte of zero, the pixels, and room for the last one's alpha
	for y := range height {
		row := pixels.Pix[y*pixels.Stride:]
		for x := range width {
			binary.LittleEndian.PutUint32(line[1+3*x:], binary.LittleEndian.Uint32(row[4*x:]))
		}
		if _, err := compressor.Write(line[:len(line)-1]); err != nil {
			return nil, err
		}
	}
	if err := compressor.Close(); err != nil {
		return nil, err
	}
	pair := func(a, b int) []byte {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(a)), uint32(b))
	}
	density := int(math.Round(dotsPerInch / 0.0254))
	file := []byte("\x89PNG\r\n\x1a\n")
	file = appendChunk(file, "IHDR", append(pair(width, height), depth, trueColour, 0, 0, 0))
	file = appendChunk(file, "pHYs", append(pair(density, density), perMetre))
	file = appendChunk(file, "IDAT", packed.Bytes())
	return appendChunk(file, "IEND", nil), nil
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(append(file, kind...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
