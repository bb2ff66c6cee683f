package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Series is points, and how to show them.
type Series struct {
	// Label is its entry in the legend, if it has one.
	Label  string
	X, Y   []float64
	Stroke Stroke
	// Kind picks one of the colours and markers, for the strokes that have them.
	Kind int
	// Pattern is what the legend shows for a series that stands for a region of a heat map.
	Pattern Pattern
}

// Stroke is a way to show a series.
type Stroke int

// The strokes.
const (
	Joined    Stroke = iota // a marker on each point, and a line through them
	Points                  // markers alone
	Curve                   // a line with a few markers
	Fine                    // a thin line
	Dashed                  // a dashed grey line
	Dotted                  // a dotted grey line
	Underlay                // a broad pale line for a curve to lie on
	Route                   // a line that shows on any heat map
	Start                   // where a route starts
	End                     // where a route ends, or another single place
	Isoline                 // a thin line on a heat map
	Outline                 // a line that its colour and its dashes tell from others
	Boundary                // a black line that shows on any heat map
	Highlight               // a broad coloured line for a part of a curve to lie on
	Region                  // no line and no marker
)

const markerRadius vg.Length = 2.8

// lines lists the lines of the series' stroke, the lowest first.
func (s Series) lines() []draw.LineStyle {
	switch s.Stroke {
	case Joined, Curve:
		return []draw.LineStyle{{Color: s.colour(), Width: 1.2}}
	case Outline:
		dashes := [][]vg.Length{nil, {6, 2}, {5, 2, 1.5, 2}, {1.5, 1.5}}
		return []draw.LineStyle{{Color: s.colour(), Width: 1.5, Dashes: dashes[s.Kind%len(dashes)]}}
	case Fine:
		return []draw.LineStyle{{Color: s.colour(), Width: 0.8}}
	case Dashed:
		return []draw.LineStyle{{Color: darkGrey, Width: 0.9, Dashes: []vg.Length{4, 3}}}
	case Dotted:
		return []draw.LineStyle{{Color: darkGrey, Width: 1, Dashes: []vg.Length{1, 2}}}
	case Underlay:
		return []draw.LineStyle{{Color: midGrey, Width: 4}}
	case Highlight:
		return []draw.LineStyle{{Color: apricot, Width: 9}}
	case Boundary:
		return []draw.LineStyle{{Color: white, Width: 2.4}, {Color: black, Width: 1.1}}
	case Isoline:
		return []draw.LineStyle{{Color: white, Width: 0.6}}
	case Route:
		return []draw.LineStyle{{Color: white, Width: 3}, {Color: kindColours[1], Width: 1.8}}
	}
	return nil
}

func (s Series) colour() color.Color { return kindColours[s.Kind%len(kindColours)] }

func (s Series) mark(c draw.Canvas, at vg.Point) {
	switch s.Stroke {
	case Joined, Points, Curve:
		c.FillPolygon(s.colour(), marker(s.Kind, at, markerRadius))
	case Start, End:
		shape := int(s.Stroke - Start)
		c.FillPolygon(black, marker(shape, at, markerRadius+1))
		c.FillPolygon(white, marker(shape, at, markerRadius))
	}
}

// marker is the outline of a kind's marker. There is one shape fewer than colours, so the pairs seldom repeat.
func marker(kind int, centre vg.Point, radius vg.Length) []vg.Point {
	shapes := [...]struct {
		corners           int
		turn, size, waist float64
	}{
		{20, 0, 1, 1},          // disc
		{4, 0.125, 1.25, 1},    // square
		{3, 0.25, 1.4, 1},      // triangle
		{4, 0, 1.3, 1},         // diamond
		{3, 0.75, 1.4, 1},      // inverted triangle
		{10, 0.25, 1.55, 0.45}, // star
	}
	shape := shapes[kind%len(shapes)]
	outline := make([]vg.Point, shape.corners)
	for i := range outline {
		reach := shape.size
		if i%2 == 1 {
			reach *= shape.waist
		}
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/float64(shape.corners)))
		outline[i] = centre.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * vg.Length(reach)))
	}
	return outline
}

// draw breaks the line at each point that cannot be shown.
func (s Series) draw(area draw.Canvas, f frame) {
	runs := [][]vg.Point{nil}
	var marks []vg.Point
	const marksOnCurve = 8
	every := 1
	if s.Stroke == Curve {
		every = max(1, len(s.X)/marksOnCurve)
	}
	for i := range s.X {
		at := f.place(area, s.X[i], s.Y[i])
		if math.IsNaN(float64(at.X + at.Y)) {
			runs = append(runs, nil)
			continue
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], at)
		// Staggered, so that curves which coincide still show their markers.
		if i%every == (s.Kind*every*2/7+every/4)%every {
			marks = append(marks, at)
		}
	}
	runs = slices.DeleteFunc(runs, func(run []vg.Point) bool { return len(run) < 2 })
	for _, line := range s.lines() {
		area.StrokeLines(line, runs...)
	}
	for _, at := range marks {
		s.mark(area, at)
	}
}

// cover widens the scales to hold every point that both can show.
func cover(x, y *scale, all []Series) {
	for _, s := range all {
		for i := range s.X {
			if !math.IsNaN(x.coordinate(s.X[i]) + y.coordinate(s.Y[i])) {
				x.include(s.X[i])
				y.include(s.Y[i])
			}
		}
	}
}
