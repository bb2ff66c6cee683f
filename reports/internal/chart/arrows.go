package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// arrowSpacing is about the distance between arrows, and a little more than the longest one.
const arrowSpacing vg.Length = 12

// spaced picks evenly spaced nodes, away from the edges so that arrows stay inside the frame.
func (n Nodes) spaced(length vg.Length) []int {
	stride := max(1, int(math.Round(float64(len(n.At))*float64(arrowSpacing/length))))
	count := max(1, (len(n.At)-1)/stride)
	var picked []int
	for i := range count {
		picked = append(picked, (len(n.At)-1-(count-1)*stride)/2+i*stride)
	}
	return picked
}

// arrow is the vector at a node as it appears on a map of this size, whose axes may differ in scale.
func (m Maps) arrow(f frame, size vg.Point, panel Panel, node int) (vg.Point, vg.Length) {
	u := float64(panel.U[node]) * float64(size.X) / (f.x.high - f.x.low)
	v := float64(panel.V[node]) * float64(size.Y) / (f.y.high - f.y.low)
	length := math.Hypot(u, v)
	if math.IsNaN(length) || math.IsInf(length, 0) {
		return vg.Point{}, 0
	}
	return vg.Point{X: vg.Length(u), Y: vg.Length(v)}, vg.Length(length)
}

func (m Maps) longestArrow(f frame, size vg.Point) vg.Length {
	var longest vg.Length
	for _, panel := range m.Panels {
		for node := range panel.U {
			_, length := m.arrow(f, size, panel, node)
			longest = max(longest, length)
		}
	}
	return longest
}

func (m Maps) drawArrows(area draw.Canvas, f frame, panel Panel, longest vg.Length) {
	if len(panel.U) == 0 {
		return
	}
	var arrows vg.Path
	for _, i := range m.X.spaced(area.Size().X) {
		for _, j := range m.Y.spaced(area.Size().Y) {
			vector, length := m.arrow(f, area.Size(), panel, i*len(m.Y.At)+j)
			if length > longest/50 {
				addArrow(&arrows, f.place(area, m.X.At[i], m.Y.At[j]), vector.Scale(1/length), 0.95*arrowSpacing*length/longest)
			}
		}
	}
	if len(arrows) > 0 {
		area.SetColor(black)
		area.Fill(arrows)
	}
}

// addArrow outlines an arrow centred on its node.
func addArrow(path *vg.Path, centre, direction vg.Point, length vg.Length) {
	head := min(3.4, 0.6*length)
	tip, neck, shaft, barb := length/2, length/2-head, head/10, head*0.42
	point := func(along, across vg.Length) vg.Point {
		return centre.Add(direction.Scale(along)).Add(vg.Point{X: -direction.Y, Y: direction.X}.Scale(across))
	}
	path.Move(point(tip, 0))
	for _, corner := range [][2]vg.Length{{neck, barb}, {neck, shaft}, {-tip, shaft}, {-tip, -shaft}, {neck, -shaft}, {neck, -barb}} {
		path.Line(point(corner[0], corner[1]))
	}
	path.Close()
}
