package chart

import (
	"bytes"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgRepairs names fonts of the same metrics for readers who lack ours, and gives heat maps
// their true media type and lets them fill their frames.
var svgRepairs = strings.NewReplacer(
	`style="font-family:Liberation Sans;`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`,
	`<g transform="scale(1, -1) translate`, `<g stroke-linejoin="round" transform="scale(1, -1) translate`)

// SVG draws the chart with text that can be edited.
func SVG(c Chart) ([]byte, error) {
	s := newLayout(c)
	canvas := vgsvg.New(s.width, s.height)
	canvas.SetColor(white)
	canvas.Fill(vg.Rectangle{Max: vg.Point{X: s.width, Y: s.height}}.Path())
	s.draw(canvas)
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return []byte(svgRepairs.Replace(out.String())), err
}
