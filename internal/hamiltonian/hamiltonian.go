// Package hamiltonian minimises the upwind Hamiltonian over the controls, a row of nodes at a time.
//
// It splits H into terms that share no control, and gives each the fastest method that is exact for it.
package hamiltonian

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
)

// Method is how ranges of controls are minimised over.
type Method int

// Auto uses a closed form for the terms that have one, and Search for the rest.
const (
	Auto Method = iota
	Search
	LBFGS
)

// Tie is the difference of H, per unit of control, below which two controls are equally good.
const Tie = 1e-9

// Problem is what H is made of.
type Problem struct {
	Dynamics []*formula.Expr
	Running  *formula.Expr
	// Box bounds every variable. A control with Values takes only those.
	Box    formula.Box
	Values [][]float64
	// Radius, unless it is 0, bounds the length of the control.
	Radius float64
	// Maximise is the controls that maximise H, in reply to the rest.
	Maximise formula.Uses
	// Balls share no control, and each belongs to one player.
	Balls []Ball
	// Diffusion is nil, or has a dₖ for each axis. H gains dₖ·Row.Bend[k]/Δxₖ².
	Diffusion []*formula.Expr
	// Inward admits only controls with fₖ ≥ 0 where it is +1, and with fₖ ≤ 0 where it is −1. If none is admitted, H is NaN.
	Inward [formula.MaxStates]int
	Method Method
}

// A Ball bounds the length of some of the controls.
type Ball struct {
	Controls formula.Uses
	Radius   float64
}

// Hamiltonian is H as a sum of terms that can be minimised one by one.
type Hamiltonian struct {
	free  *formula.Expr
	terms []term
}

type term interface {
	// minimum and argmin register the coefficients that they need, and may return nil for nothing to do.
	minimum(b *builder) func() pass
	argmin(b *builder) func() Chooser
	methods() []string
}

// A block is the controls that cannot be chosen apart, with the axes and the cost that they move.
type block struct {
	controls formula.Uses
	axes     []int
	cost     *formula.Expr
	// radiusSquared is nil unless a ball cuts the controls' box.
	radiusSquared *formula.Expr
}

// Analyse finds the structure of H. The set of controls must not be empty.
func Analyse(p Problem) *Hamiltonian {
	whole := block{cost: p.Running}
	for k := range p.Dynamics {
		whole.axes = append(whole.axes, k)
	}
	p.Box.Controls, p.Values = slices.Clone(p.Box.Controls), slices.Clone(p.Values)
	corner := 0.0
	for j := range p.Box.Controls {
		whole.controls |= formula.Control(j).Uses
		limits := &p.Box.Controls[j]
		if p.Radius > 0 && p.Values[j] == nil {
			limits.Lo, limits.Hi = max(limits.Lo, -p.Radius), min(limits.Hi, p.Radius)
		}
		if limits.Lo >= limits.Hi && p.Values[j] == nil {
			p.Values[j] = []float64{limits.Lo}
		}
		corner = math.Hypot(corner, limits.Magnitude())
	}
	if p.Radius > 0 && corner > p.Radius {
		whole.radiusSquared = formula.Const(p.Radius * p.Radius)
	}
	return p.analyse(whole)
}

func (p *Problem) analyse(whole block) *Hamiltonian {
	costs := split(whole.cost, whole.controls)
	h := &Hamiltonian{free: costs.of(0)}
	var groups []formula.Uses
	join := func(controls formula.Uses) {
		groups = slices.DeleteFunc(groups, func(group formula.Uses) bool {
			linked := group&controls != 0
			if linked {
				controls |= group
			}
			return linked
		})
		if controls != 0 {
			groups = append(groups, controls)
		}
	}
	for _, j := range indices(whole.controls) {
		join(formula.Control(j).Uses)
	}
	for controls := range costs {
		join(controls)
	}
	for _, k := range whole.axes {
		join(p.Dynamics[k].Uses & whole.controls)
		if p.Dynamics[k].Uses&whole.controls == 0 {
			h.terms = append(h.terms, drift{k, p.Dynamics[k]})
		}
	}
	if whole.radiusSquared != nil {
		join(whole.controls)
	}
	slices.Sort(groups)
	for _, controls := range groups {
		b := block{controls: controls, cost: formula.Const(0), radiusSquared: whole.radiusSquared}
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
		h.terms = append(h.terms, p.termFor(b))
	}
	return h
}

func (p *Problem) termFor(b block) term {
	if slices.ContainsFunc(indices(b.controls), func(j int) bool { return p.Values[j] != nil }) {
		return p.enumerate(b)
	}
	if p.Method == Auto {
		if t, ok := p.closedForm(b); ok {
			return t
		}
		if t, ok := p.ballForm(b); ok {
			return t
		}
	}
	return p.numerical(b)
}

// Methods names the ways in which H is minimised, such as "closed form + search".
func (h *Hamiltonian) Methods() string {
	return cmp.Or(strings.Join(h.methods(), " + "), "none")
}

func (h *Hamiltonian) methods() (names []string) {
	for _, t := range h.terms {
		names = append(names, t.methods()...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Cheap tells that a node costs about as much as fetching it from memory.
func (h *Hamiltonian) Cheap() bool {
	return !slices.ContainsFunc(h.terms, func(t term) bool {
		switch t := t.(type) {
		case *numerical:
			return true
		case *enumeration:
			return !t.inner.Cheap() || t.count() > 32
		}
		return false
	})
}

func indices(controls formula.Uses) (list []int) {
	for j := range formula.MaxControls {
		if controls&(1<<(formula.MaxStates+j)) != 0 {
			list = append(list, j)
		}
	}
	return list
}
