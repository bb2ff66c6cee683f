package hamiltonian

import (
	"maps"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A block is the controls that cannot be chosen apart, with the axes and the cost that they move.
// Any other control in its formulas has been chosen before, and counts as a coefficient.
type block struct {
	controls formula.Uses
	axes     []int
	// cost includes the diffusion that depends on controls.
	cost  *formula.Expr
	balls []ball
}

// A ball cuts the box of some controls. Those of its controls that were chosen before have reduced its radius.
type ball struct {
	controls      formula.Uses
	radiusSquared *formula.Expr
}

// Analyse finds the structure of H. The set of controls must not be empty.
func Analyse(p Problem) *Hamiltonian {
	p.Box.Controls, p.Values = slices.Clone(p.Box.Controls), slices.Clone(p.Values)
	p.Dynamics, p.Diffusion, p.Balls = slices.Clone(p.Dynamics), slices.Clone(p.Diffusion), slices.Clone(p.Balls)
	var whole block
	for j := range p.Box.Controls {
		whole.controls |= formula.Control(j).Uses
	}
	var terms []term
	for _, fixed := range p.fixControls() {
		whole.controls &^= formula.Control(fixed.control).Uses
		terms = append(terms, fixed)
	}
	p.rewrite(p.withExactRoots)

	whole.cost = p.Running
	for k := range p.Dynamics {
		whole.axes = append(whole.axes, k)
	}
	for k, d := range p.Diffusion {
		if d.Uses&formula.Controls != 0 {
			whole.cost = formula.Add(whole.cost, formula.Mul(d, bend(k)))
		} else if !d.Is(0) {
			terms = append(terms, diffusion{k, d})
		}
	}
	for _, b := range p.Balls {
		corner := 0.0
		for _, j := range indices(b.Controls) {
			corner = math.Hypot(corner, p.Box.Controls[j].Magnitude())
		}
		if corner > b.Radius {
			whole.balls = append(whole.balls, ball{b.Controls, formula.Const(b.Radius * b.Radius)})
		}
	}
	h := p.analyse(whole)
	h.terms = append(h.terms, terms...)
	return h
}

func (p *Problem) rewrite(change func(*formula.Expr) *formula.Expr) {
	for _, formulas := range [][]*formula.Expr{p.Dynamics, p.Diffusion} {
		for k, e := range formulas {
			formulas[k] = change(e)
		}
	}
	p.Running = change(p.Running)
}

// fixControls takes out the controls that have one value only or that no formula reads, and cuts ranges down to their balls.
func (p *Problem) fixControls() (list []fixed) {
	read := p.Running.Uses
	for _, e := range slices.Concat(p.Dynamics, p.Diffusion) {
		read |= e.Uses
	}
	p.cutRanges()
	for j, limits := range p.Box.Controls {
		a := formula.Control(j)
		if read&a.Uses != 0 && limits.Lo < limits.Hi {
			continue
		}
		f := fixed{j, p.shortest(j), p.Values[j] != nil}
		list = append(list, f)
		p.rewrite(func(e *formula.Expr) *formula.Expr { return e.Replace(a, formula.Const(f.value)) })
		for i, b := range p.Balls {
			if b.Controls&a.Uses != 0 {
				p.Balls[i] = Ball{b.Controls &^ a.Uses, math.Sqrt(max(0, b.Radius*b.Radius-f.value*f.value))}
			}
		}
	}
	p.cutRanges()
	return list
}

func (p *Problem) cutRanges() {
	for _, b := range p.Balls {
		for _, j := range indices(b.Controls) {
			if limits, nearest := &p.Box.Controls[j], p.shortest(j); p.Values[j] == nil {
				limits.Lo, limits.Hi = min(max(limits.Lo, -b.Radius), nearest), max(min(limits.Hi, b.Radius), nearest)
			}
		}
	}
}

// shortest is the value of a control that wins a tie among all of them.
func (p *Problem) shortest(j int) float64 {
	if p.Values[j] == nil {
		return min(max(0, p.Box.Controls[j].Lo), p.Box.Controls[j].Hi)
	}
	best := p.Values[j][0]
	for _, a := range p.Values[j] {
		if math.Abs(a) < math.Abs(best) || a == -math.Abs(best) {
			best = a
		}
	}
	return best
}

// analyse splits a block into terms.
func (p *Problem) analyse(whole block) *Hamiltonian {
	costs := split(whole.cost, whole.controls)
	h := &Hamiltonian{free: costs.of(0)}
	links := slices.Sorted(maps.Keys(costs))
	for _, b := range whole.balls {
		links = append(links, b.controls)
	}
	for _, k := range whole.axes {
		f := p.Dynamics[k]
		links, h.constrained = append(links, f.Uses&whole.controls), h.constrained || p.Inward[k] != 0
		if f.Uses&whole.controls == 0 {
			h.terms = append(h.terms, drift{k, f, p.admitted(k, f, formula.Const(0))})
		}
	}
	for _, controls := range groups(whole.controls, links) {
		b := block{controls: controls, cost: formula.Const(0)}
		for _, k := range whole.axes {
			if p.Dynamics[k].Uses&controls != 0 {
				b.axes = append(b.axes, k)
			}
		}
		for _, uses := range slices.Sorted(maps.Keys(costs)) {
			if uses&controls != 0 {
				b.cost = formula.Add(b.cost, costs[uses])
			}
		}
		b.balls = slices.DeleteFunc(slices.Clone(whole.balls), func(other ball) bool { return other.controls&controls == 0 })
		h.terms = append(h.terms, p.termFor(b))
	}
	return h
}

// groups divides the controls into the smallest sets that no link crosses.
func groups(controls formula.Uses, links []formula.Uses) (list []formula.Uses) {
	for controls != 0 {
		group := controls & -controls
		for range formula.MaxControls {
			for _, link := range links {
				if link&group != 0 {
					group |= link
				}
			}
		}
		list, controls = append(list, group), controls&^group
	}
	return list
}

// after is what is left of a block once some of its controls have been chosen.
func (b block) after(chosen formula.Uses) block {
	rest := block{controls: b.controls &^ chosen, axes: b.axes, cost: b.cost}
	for _, one := range b.balls {
		for _, j := range indices(one.controls & chosen) {
			one.radiusSquared = formula.Sub(one.radiusSquared, square(formula.Control(j)))
		}
		if one.controls &^= chosen; one.controls != 0 {
			rest.balls = append(rest.balls, one)
		}
	}
	return rest
}

// termFor chooses the method for a block.
func (p *Problem) termFor(b block) term {
	minimisers, finite := b.controls&^p.Maximise, formula.Uses(0)
	for _, j := range indices(minimisers) {
		if p.Values[j] != nil {
			finite |= formula.Control(j).Uses
		}
	}
	switch {
	case minimisers == 0:
		return p.maximum(b)
	case finite != 0:
		return p.enumerate(b, finite)
	case minimisers != b.controls:
		return p.game(b, minimisers)
	case p.Method != Auto:
		return p.search(b, nil)
	}
	if t := p.closedForm(b); t != nil {
		return t
	}
	if t := p.inDisc(b); t != nil {
		return t
	}
	return p.search(b, p.whySearched(b))
}

func (p *Problem) causes(cause Cause) []Cause {
	if p.Method != Auto {
		return nil
	}
	return []Cause{cause}
}
