package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Maps is one or more heat maps on the same nodes, with one colour bar.
type Maps struct {
	Heading
	X, Y     Nodes
	Quantity string
	Ramp     Ramp
	Panels   []Panel
	// Overlay is drawn over every panel.
	Overlay []Series
	// Unlike axes, such as time and space, are not drawn to one scale.
	Unlike bool
}

// Nodes is an axis of at least one ascending coordinate.
type Nodes struct {
	Label string
	At    []float64
}

// Panel is one map. Its fields have a number for each node, with Y running fastest.
type Panel struct {
	Title  string
	Values []float32
	// U and V, if present, are the components of arrows.
	U, V []float32
	// Patterns, if present, marks regions. A series with that Pattern in an Overlay names one in the legend.
	Patterns []Pattern
	// Overlay is drawn over this panel alone. The legend has each label once.
	Overlay []Series
}

// Wide reports whether there are several panels.
func (m Maps) Wide() bool { return len(m.Panels) > 1 }

func (n Nodes) scale() scale {
	s := newScale(Axis{Label: n.Label})
	s.include(n.At[0])
	s.include(n.At[len(n.At)-1])
	return s
}

// nearest returns the index of the node nearest to coordinate.
func (n Nodes) nearest(coordinate float64) int {
	i, _ := slices.BinarySearch(n.At, coordinate)
	if i == len(n.At) || i > 0 && coordinate-n.At[i-1] < n.At[i]-coordinate {
		return i - 1
	}
	return i
}

// aspect is the height of a map over its width: true to scale, unless that would make it a sliver.
func aspect(x, y scale) float64 {
	if ratio := (y.high - y.low) / (x.high - x.low); ratio >= 0.4 && ratio <= 1.6 {
		return ratio
	}
	return 1
}

const (
	barGap     vg.Length = 12
	barWidth   vg.Length = 9
	panelGap   vg.Length = 20
	abovePanel vg.Length = 14
)

func (m Maps) body() body {
	f := frame{x: m.X.scale(), y: m.Y.scale()}
	cover(&f.x, &f.y, m.Overlay)
	f.x, f.y = f.x.padded(0), f.y.padded(0)
	var fields [][]float32
	var legend []Series
	for _, panel := range m.Panels {
		fields, legend = append(fields, panel.Values), append(legend, panel.Overlay...)
	}
	colours, ramp := m.Ramp.spanning(fields...)
	colours.Label = m.Quantity

	columns, width, above := min(3, len(m.Panels)), wideWidth, abovePanel
	if len(m.Panels) == 4 {
		columns = 2
	}
	if !m.Wide() {
		width = narrowWidth
	}
	if m.Panels[0].Title == "" {
		above = 0
	}
	rows := (len(m.Panels) + columns - 1) / columns
	// The panels' size depends on the labels' width, so the ticks are chosen for a typical size.
	typical := width * 0.7 / vg.Length(columns)
	shape := vg.Length(aspect(f.x, f.y))
	if m.Unlike {
		shape = 0.75
	}
	f.yTicks = f.y.ticks(typical*shape, false)
	barTicks := colours.ticks(typical*shape*vg.Length(rows)*1.4, false)
	left, right := besideFrame(f.yTicks), barGap+barWidth+besideFrame(barTicks)
	size := vg.Point{X: (width-2*margin-left-right+panelGap)/vg.Length(columns) - panelGap}
	size.Y = size.X * shape
	f.xTicks = f.x.ticks(size.X-panelGap, true) // sparser, as neighbouring panels' labels meet
	rowHeight := above + size.Y + belowFrame

	return body{width: width, height: rowHeight * vg.Length(rows), legend: append(legend, m.Overlay...), draw: func(c draw.Canvas) {
		palette, longest := ramp.palette(), m.longestArrow(f, size)
		for i, panel := range m.Panels {
			column, row := vg.Length(i%columns), vg.Length(i/columns)
			area := region(c, c.Min.X+left+column*(size.X+panelGap), c.Max.Y-row*rowHeight-above-size.Y, size.X, size.Y)
			axes := f
			if column > 0 {
				axes = f.withoutYLabels()
			}
			axes.draw(area, func(area draw.Canvas) {
				area.DrawImage(area.Rectangle, m.picture(panel, f, size, colours, palette))
				m.drawArrows(area, f, panel, longest)
				for _, s := range slices.Concat(panel.Overlay, m.Overlay) {
					s.draw(area, f)
				}
			})
			c.FillText(style(labelSize, black, draw.XCenter), vg.Point{X: area.Center().X, Y: area.Max.Y + 5}, settable(panel.Title))
		}
		bar := region(c, c.Max.X-right+barGap, c.Min.Y+belowFrame, barWidth, c.Size().Y-belowFrame-above)
		drawColourBar(bar, colours, barTicks, palette)
	}}
}

// picture gives each pixel the colour of the nearest node, so it shows no value that was not computed.
func (m Maps) picture(panel Panel, f frame, size vg.Point, colours scale, palette color.Palette) *image.Paletted {
	shaded := make([]uint8, len(panel.Values))
	for i, value := range panel.Values {
		shaded[i] = uint8(colours.level(value, shades))
	}
	columns, rows := m.X.underPixels(f.x, size.X), m.Y.underPixels(f.y, size.Y)
	picture := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), palette)
	for y, j := range rows {
		line := picture.Pix[(len(rows)-1-y)*picture.Stride:]
		for x, i := range columns {
			node := i*len(m.Y.At) + j
			if line[x] = shaded[node]; panel.Patterns != nil {
				line[x] = panel.Patterns[node].over(shaded[node], x, len(rows)-1-y)
			}
		}
	}
	return picture
}

func (n Nodes) underPixels(s scale, length vg.Length) []int {
	nodes := make([]int, int(math.Ceil(length.Dots(dotsPerInch))))
	for i := range nodes {
		nodes[i] = n.nearest(s.low + (s.high-s.low)*(float64(i)+0.5)/float64(len(nodes)))
	}
	return nodes
}

func drawColourBar(bar draw.Canvas, colours scale, ticks []plot.Tick, palette color.Palette) {
	strip := image.NewPaletted(image.Rect(0, 0, 1, shades), palette)
	for i := range strip.Pix {
		strip.Pix[i] = uint8(shades - 1 - i)
	}
	bar.DrawImage(bar.Rectangle, strip)
	box(bar)
	for _, tick := range ticks {
		y := bar.Y(colours.along(tick))
		bar.StrokeLine2(thinLine, bar.Max.X, y, bar.Max.X+tickLength, y)
		bar.FillText(style(tickSize, black, draw.XLeft), vg.Point{X: bar.Max.X + tickLength + 2, Y: y - 0.35*tickSize}, tick.Label)
	}
	upright := style(labelSize, black, draw.XCenter)
	upright.Rotation = math.Pi / 2
	bar.FillText(upright, vg.Point{X: bar.Max.X + besideFrame(ticks) - 4, Y: bar.Center().Y},
		shorten(colours.Label, labelSize, bar.Size().Y+belowFrame))
}
