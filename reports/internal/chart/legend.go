package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth vg.Length = 18
	sampleGap   vg.Length = 4
	entryGap    vg.Length = 12
	legendRow   vg.Length = 13
)

// legend is rows of entries under the axes, where it can hide no data.
type legend [][]Series

func newLegend(all []Series, room vg.Length) legend {
	var rows legend
	listed := map[string]bool{"": true}
	for _, s := range all {
		if listed[s.Label] {
			continue
		}
		listed[s.Label] = true
		s.Label = shorten(s.Label, tickSize, room-sampleWidth-sampleGap)
		if len(rows) == 0 || rowWidth(rows[len(rows)-1]...)+entryGap+rowWidth(s) > room {
			rows = append(rows, nil)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], s)
	}
	return rows
}

func rowWidth(row ...Series) vg.Length {
	width := -entryGap
	for _, s := range row {
		width += sampleWidth + sampleGap + textWidth(s.Label, tickSize) + entryGap
	}
	return width
}

func (l legend) height() vg.Length { return legendRow * vg.Length(len(l)) }

func (l legend) draw(c draw.Canvas) {
	var widest vg.Length
	for _, row := range l {
		widest = max(widest, rowWidth(row...))
	}
	for i, row := range l {
		x, baseline := c.Center().X-widest/2, c.Max.Y-legendRow*vg.Length(i+1)+1
		middle := baseline + tickSize/3
		for _, s := range row {
			for _, line := range s.lines() {
				c.StrokeLine2(line, x, middle, x+sampleWidth, middle)
			}
			if s.Pattern != NoPattern {
				s.Pattern.drawSample(c, region(c, x, middle-tickSize/2, sampleWidth, tickSize).Rectangle)
			}
			s.mark(c, vg.Point{X: x + sampleWidth/2, Y: middle})
			c.FillText(style(tickSize, black, draw.XLeft), vg.Point{X: x + sampleWidth + sampleGap, Y: baseline}, s.Label)
			x += rowWidth(s) + entryGap
		}
	}
}
