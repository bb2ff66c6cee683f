// Package chart draws curves and heat maps with gonum/plot. It knows nothing of studies.
// Points that are not finite, or not positive on a logarithmic axis, are left out.
package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is a Lines or a Maps.
type Chart interface {
	// Caption returns the words above the chart.
	Caption() Heading
	// Wide reports whether the chart needs the whole width of a page.
	Wide() bool
	body() body
}

// Heading is a title and the sentences under it.
type Heading struct {
	Title string
	Notes []string
}

// Caption returns the heading, so that a chart need only embed one.
func (h Heading) Caption() Heading { return h }

// body is the part of a chart between its heading and its legend.
type body struct {
	width, height vg.Length
	legend        []Series
	draw          func(draw.Canvas)
}

const (
	margin      vg.Length = 8
	narrowWidth vg.Length = 5 * vg.Inch
	wideWidth   vg.Length = 6.5 * vg.Inch
	leading               = 1.3
)

// layout is a chart laid out from top to bottom: title, notes, body, legend.
type layout struct {
	width, height vg.Length
	title, notes  []string
	body          body
	legend        legend
}

func newLayout(c Chart) layout {
	s := layout{body: c.body()}
	s.width = s.body.width
	room := s.width - 2*margin
	s.title = wrap(c.Caption().Title, titleSize, room)
	for _, note := range c.Caption().Notes {
		s.notes = append(s.notes, wrap(note, noteSize, room)...)
	}
	s.legend = newLegend(s.body.legend, room)
	s.height = 3*margin + leading*(titleSize*vg.Length(len(s.title))+noteSize*vg.Length(len(s.notes))) +
		s.body.height + s.legend.height()
	return s
}

func (s layout) draw(target vg.Canvas) {
	c := draw.NewCanvas(target, s.width, s.height)
	y := s.height - margin + 2
	for _, line := range s.title {
		y -= leading * titleSize
		c.FillText(style(titleSize, black, draw.XCenter), vg.Point{X: s.width / 2, Y: y}, line)
	}
	for _, line := range s.notes {
		y -= leading * noteSize
		c.FillText(style(noteSize, darkGrey, draw.XCenter), vg.Point{X: s.width / 2, Y: y}, line)
	}
	y -= margin + 2
	s.body.draw(region(c, margin, y-s.body.height, s.width-2*margin, s.body.height))
	s.legend.draw(region(c, margin, margin, s.width-2*margin, s.legend.height()))
}

func region(c draw.Canvas, left, bottom, width, height vg.Length) draw.Canvas {
	c.Min, c.Max = vg.Point{X: left, Y: bottom}, vg.Point{X: left + width, Y: bottom + height}
	return c
}
