package grid

// A Rule says what lies past an end of an axis. With no field set, that is the end node itself.
type Rule struct {
	Name string
	// Cyclic puts the other end there. SharedEnds stores the two ends as one node.
	Cyclic, SharedEnds bool
	// Ghost gives the value some cells past the end node, from that node and the next one in.
	Ghost func(edge, inner float64, beyond int) float64
	// Known puts the exact solution there.
	Known bool
	// Held gives the end node a value of its own.
	Held bool
	// Confining admits at the end node only the controls that do not point outwards.
	Confining bool
	// Open tells that the rule only stands in for values that the grid lacks.
	Open bool
}

// Rules lists the boundary rules.
var Rules = []*Rule{
	{Name: "periodic", Cyclic: true, SharedEnds: true},
	{Name: "wrap", Cyclic: true},
	{Name: "neumann", Open: true},
	{Name: "extrapolate", Ghost: straightLine, Open: true},
	{Name: "exact", Known: true},
	{Name: "dirichlet", Ghost: straightLine, Held: true},
	{Name: "constrained", Confining: true},
}

func straightLine(edge, inner float64, beyond int) float64 {
	return edge + float64(float64(beyond)*(edge-inner))
}

// RuleNamed returns a rule, or nil.
func RuleNamed(name string) *Rule {
	for _, rule := range Rules {
		if rule.Name == name {
			return rule
		}
	}
	return nil
}

// Past is the value some cells past an end that is neither cyclic nor known.
func (r *Rule) Past(edge, inner float64, beyond int) float64 {
	if r.Ghost == nil {
		return edge
	}
	return r.Ghost(edge, inner, beyond)
}

// PastRow is Past for rows. It may return edge, or fill scratch, which it makes on first use.
func (r *Rule) PastRow(scratch *[]float64, edge, inner []float64, beyond int) []float64 {
	if r.Ghost == nil {
		return edge
	}
	out := Room(scratch, len(edge))
	for i := range out {
		out[i] = r.Ghost(edge[i], inner[i], beyond)
	}
	return out
}

// WrapAround is i modulo n.
func WrapAround(i, n int) int {
	if uint(i) < uint(n) {
		return i
	}
	return (i%n + n) % n
}

// Locate finds the stored node that stands for index i. Where none does, it returns the end node, the direction from
// there into the domain, how many cells beyond the end i lies, and that end's rule.
func (a *Axis) Locate(i int) (stored, inward, beyond int, rule *Rule) {
	switch {
	case uint(i) < uint(a.Nodes) || a.Cyclic():
		return WrapAround(i, a.Nodes), 0, 0, nil
	case i < 0:
		return 0, 1, -i, a.Ends[0]
	}
	return a.Nodes - 1, -1, i - a.Nodes + 1, a.Ends[1]
}
