package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines is series on one pair of axes. Later series lie over earlier ones.
type Lines struct {
	Heading
	X, Y   Axis
	Series []Series
}

// Wide reports false: two such charts fit side by side.
func (Lines) Wide() bool { return false }

func (l Lines) body() body {
	const areaHeight, rightOfArea vg.Length = 190, 10
	f := frame{x: newScale(l.X), y: newScale(l.Y)}
	cover(&f.x, &f.y, l.Series)
	blank := f.x.empty()
	if holds := l.X.Holds; holds[0] != holds[1] {
		f.x.include(holds[0])
		f.x.include(holds[1])
	}
	f.x, f.y = f.x.padded(0.05), f.y.padded(0.06)
	if !blank {
		f.yTicks = f.y.ticks(areaHeight, false)
	}
	left := besideFrame(f.yTicks)
	areaWidth := narrowWidth - 2*margin - left - rightOfArea
	b := body{width: narrowWidth, height: areaHeight + belowFrame}
	if !blank {
		f.xTicks, b.legend = f.x.ticks(areaWidth, true), l.Series
	}
	b.draw = func(c draw.Canvas) {
		f.draw(region(c, c.Min.X+left, c.Min.Y+belowFrame, areaWidth, areaHeight), func(area draw.Canvas) {
			if blank {
				area.FillText(style(labelSize, darkGrey, draw.XCenter), area.Center(), "no point to draw")
			}
			f.drawGrid(area)
			for _, s := range l.Series {
				s.draw(area, f)
			}
		})
	}
	return b
}
