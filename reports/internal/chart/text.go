package chart

import (
	"fmt"
	"image/color"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/convstudy/convstudy/reports/internal/words"
)

const (
	titleSize vg.Length = 11
	labelSize vg.Length = 10
	tickSize  vg.Length = 9
	noteSize  vg.Length = 8.5

	raisedScale = 0.72
	raisedBy    = 0.38
	// maxLines keeps a runaway title from crowding out the data.
	maxLines = 4
)

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

func face(size vg.Length) font.Face { return font.DefaultCache.Lookup(sans, size) }

var unitExtents = sync.OnceValue(func() font.Extents {
	unit := face(1)
	return unit.Extents()
})

// style sets text on its baseline.
func style(size vg.Length, colour color.Color, align draw.XAlignment) text.Style {
	return text.Style{Color: colour, Font: font.From(sans, size), XAlign: align, Handler: typesetter{}}
}

// typesetter is a handler of single lines that raises superscripts itself, since the font lacks most of them.
type typesetter struct{}

func (typesetter) Cache() *font.Cache         { return font.DefaultCache }
func (typesetter) Lines(line string) []string { return []string{line} }

func (typesetter) Extents(f font.Font) font.Extents {
	unit := unitExtents()
	return font.Extents{Ascent: unit.Ascent * f.Size, Descent: unit.Descent * f.Size, Height: unit.Height * f.Size}
}

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	return textWidth(line, f.Size), t.Extents(f).Ascent, t.Extents(f).Descent
}

func (t typesetter) Draw(c vg.Canvas, line string, s text.Style, at vg.Point) {
	width, height, depth := t.Box(line, s.Font)
	c.SetColor(s.Color)
	if s.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(s.Rotation)
		at = vg.Point{}
	}
	at = at.Add(vg.Point{X: vg.Length(s.XAlign) * width, Y: vg.Length(s.YAlign) * (height + depth)})
	for _, piece := range pieces(line, s.Font.Size) {
		// SVG would swallow the space that follows a superscript.
		shown := strings.TrimLeft(piece.text, " ")
		width := piece.face.Width(piece.text)
		c.FillString(piece.face, at.Add(vg.Point{X: width - piece.face.Width(shown), Y: piece.rise}), shown)
		at.X += width
	}
}

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"

// piece is a run of text in one size.
type piece struct {
	text string
	face font.Face
	rise vg.Length
}

func pieces(line string, size vg.Length) []piece {
	var all []piece
	for line != "" {
		next := piece{face: face(size)}
		end := len(line) - len(strings.TrimLeft(line, superscripts))
		if end > 0 {
			next = piece{norm.NFKC.String(line[:end]), face(size * raisedScale), size * raisedBy}
		} else {
			if end = strings.IndexAny(line, superscripts); end < 0 {
				end = len(line)
			}
			next.text = line[:end]
		}
		all, line = append(all, next), line[end:]
	}
	return all
}

// advances remembers the width of each text at size 1, since laying out an axis measures it many times.
var advances sync.Map

func textWidth(line string, size vg.Length) vg.Length {
	if known, ok := advances.Load(line); ok {
		return known.(vg.Length) * size
	}
	var width vg.Length
	for _, piece := range pieces(line, 1) {
		width += piece.face.Width(piece.text)
	}
	advances.Store(line, width)
	return width * size
}

// settable spells out the characters that the font lacks, which would otherwise all be the same box.
func settable(line string) string {
	const longest = 400
	var out strings.Builder
	var buffer sfnt.Buffer
	glyphs := face(1).Face
	for _, r := range norm.NFC.String(words.Line(line)) {
		if out.Len() > longest {
			return out.String() + "…"
		}
		if r <= unicode.MaxASCII || strings.ContainsRune(superscripts, r) {
			out.WriteRune(r)
		} else if index, err := glyphs.GlyphIndex(&buffer, r); err == nil && index != 0 && r <= 0xFFFF {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "(%U)", r)
		}
	}
	return out.String()
}

// shorten makes text settable, and ends it with an ellipsis where it outgrows room.
func shorten(line string, size, room vg.Length) string {
	line = settable(line)
	for runes := []rune(line); len(runes) > 0 && textWidth(line, size) > room; {
		runes = runes[:len(runes)-1]
		line = string(runes) + "…"
	}
	return line
}

func wrap(sentence string, size, room vg.Length) []string {
	var lines []string
	for _, word := range strings.Fields(settable(sentence)) {
		last := len(lines) - 1
		if last >= 0 && (len(lines) == maxLines || textWidth(lines[last]+" "+word, size) <= room) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = shorten(line, size, room)
	}
	return lines
}
