package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	tickLength vg.Length = 4
	// belowFrame is the room that the horizontal axis takes.
	belowFrame vg.Length = 32
)

var thinLine = draw.LineStyle{Color: black, Width: 0.6}

// frame is a pair of axes around an area of data.
type frame struct {
	x, y           scale
	xTicks, yTicks []plot.Tick
}

// besideFrame is the room that a vertical axis with these ticks takes.
func besideFrame(ticks []plot.Tick) vg.Length {
	var widest vg.Length
	for _, tick := range ticks {
		widest = max(widest, textWidth(tick.Label, tickSize))
	}
	return widest + 24
}

// withoutYLabels is the frame of a panel that shares the vertical axis of its neighbour.
func (f frame) withoutYLabels() frame {
	f.y.Label, f.yTicks = "", slices.Clone(f.yTicks)
	for i := range f.yTicks {
		f.yTicks[i].Label = " " // an empty label would shorten the tick
	}
	return f
}

// draw sets the axes around area, lets fill draw the data in it, and closes it with a box.
func (f frame) draw(area draw.Canvas, fill func(draw.Canvas)) {
	p := plot.New()
	p.BackgroundColor = nil
	setAxis(&p.X, f.x, f.xTicks, area.Size().X)
	setAxis(&p.Y, f.y, f.yTicks, area.Size().Y)
	p.X.Label.Padding, p.Y.Label.Padding = 2, 3
	// A plot is sized from the outside, but panels must line up and keep their shape on the inside.
	outer := draw.Crop(area, -besideFrame(f.yTicks), 0, -belowFrame, 0)
	for range 3 {
		inner := p.DataCanvas(outer)
		outer.Min, outer.Max = outer.Min.Add(area.Min.Sub(inner.Min)), outer.Max.Add(area.Max.Sub(inner.Max))
	}
	p.Add(filling(fill))
	p.Draw(outer)
}

// filling is a plotter that boxes what it draws.
type filling func(draw.Canvas)

func (fill filling) Plot(area draw.Canvas, _ *plot.Plot) {
	fill(area)
	box(area)
}

func box(area draw.Canvas) {
	area.SetLineStyle(thinLine)
	area.Stroke(area.Path())
}

func setAxis(axis *plot.Axis, s scale, ticks []plot.Tick, length vg.Length) {
	axis.Min, axis.Max = s.low, s.high
	axis.Padding, axis.Width = 0, 0
	axis.Label.Text = shorten(s.Label, labelSize, length)
	axis.Label.TextStyle = style(labelSize, black, draw.XCenter)
	labels := style(tickSize, black, axis.Tick.Label.XAlign)
	labels.YAlign = axis.Tick.Label.YAlign
	axis.Tick.Label, axis.Tick.LineStyle, axis.Tick.Length = labels, thinLine, tickLength
	axis.Tick.Marker = plot.ConstantTicks(ticks)
}

// place is NaN in a coordinate that the axes cannot show.
func (f frame) place(area draw.Canvas, x, y float64) vg.Point {
	return vg.Point{X: area.X(f.x.fraction(x)), Y: area.Y(f.y.fraction(y))}
}

func (f frame) drawGrid(area draw.Canvas) {
	rule := draw.LineStyle{Color: paleGrey, Width: 0.4}
	for _, tick := range f.xTicks {
		if x := area.X(f.x.along(tick)); !tick.IsMinor() {
			area.StrokeLine2(rule, x, area.Min.Y, x, area.Max.Y)
		}
	}
	for _, tick := range f.yTicks {
		if y := area.Y(f.y.along(tick)); !tick.IsMinor() {
			area.StrokeLine2(rule, area.Min.X, y, area.Max.X, y)
		}
	}
}
