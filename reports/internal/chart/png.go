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

// raster copies heat maps pixel by pixel, where vgimg would blur them, slowly.
type raster struct {
	*vgimg.Canvas
	pixels *image.RGBA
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
