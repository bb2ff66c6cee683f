// Package hamiltonian minimises the upwind Hamiltonian over the controls, a row of nodes at a time.
//
// It splits H into terms that share no control, and gives each the fastest method that is exact for it.
// What a node gets depends on that node alone, and so not on how the grid is cut into rows.
package hamiltonian

import (
	"cmp"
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

// Problem is what H is made of.
type Problem struct {
	Dynamics []*formula.Expr
	Running  *formula.Expr
	// Box bounds every variable. A control with Values takes only those.
	Box    formula.Box
	Values [][]float64
	// Maximise is the controls that maximise H, in reply to the rest.
	Maximise formula.Uses
	// Balls share no control, and each belongs to one player.
	Balls []Ball
	// Diffusion is nil, or has a dₖ for each axis. H gains dₖ·Row.Bend[k]/Δxₖ².
	Diffusion []*formula.Expr
	// Inward admits only controls with fₖ ≥ 0 where it is +1, and with fₖ ≤ 0 where it is −1. If none is admitted, H is NaN.
	Inward [formula.MaxStates]int
	Method Method
	// AnyTie lets Argmin give any of the best controls, which is faster.
	AnyTie bool
}

// A Ball bounds the length of some of the controls.
type Ball struct {
	Controls formula.Uses
	Radius   float64
}

// Rim is the factor by which round-off may put the squared length of a control outside its ball.
const Rim = 1 + 1e-12

// Hamiltonian is H as a sum of terms that can be minimised one by one.
type Hamiltonian struct {
	// free is the part of the cost that no control changes.
	free  *formula.Expr
	terms []term
	// constrained tells that a term may admit no control. It is then +Inf.
	constrained bool
}

type term interface {
	// minimum and argmin register the coefficients that they need, and may return nil for nothing to do.
	minimum(b *builder) func() pass
	argmin(b *builder) func() Chooser
	// least is the minimum as a formula of the derivatives of V, or nil if it has none.
	least() *formula.Expr
	summary() summary
}

// The names of the methods.
const (
	byClosedForm  = "closed form"
	byEnumeration = "enumeration"
	bySearch      = "search"
	byLBFGS       = "lbfgs"
)

// A summary says how terms are minimised.
type summary struct {
	methods []string
	// work is about the number of controls that are tried at a node.
	work             float64
	searched, missed []Cause
	// scanned is the variables of the formulas that a search scans.
	scanned formula.Uses
}

func (s summary) plus(t summary) summary {
	return summary{slices.Concat(s.methods, t.methods), s.work + t.work, slices.Concat(s.searched, t.searched), slices.Concat(s.missed, t.missed), s.scanned | t.scanned}
}

// around is the summary of a method that runs an inner one for each control that it tries.
func (s summary) around(inner summary) summary {
	both := s.plus(inner)
	both.work = s.work * max(1, inner.work)
	return both
}

func (h *Hamiltonian) summary() (s summary) {
	for _, t := range h.terms {
		s = s.plus(t.summary())
	}
	return s
}

func (h *Hamiltonian) least() *formula.Expr {
	sum := h.free
	for _, t := range h.terms {
		least := t.least()
		if least == nil {
			return nil
		}
		sum = formula.Add(sum, least)
	}
	return sum
}

// Methods names the ways in which H is minimised, such as "closed form + search".
func (h *Hamiltonian) Methods() string {
	names := slices.Compact(slices.Sorted(slices.Values(h.summary().methods)))
	return cmp.Or(strings.Join(names, " + "), "none")
}

// Cheap tells that a node costs not much more than fetching it from memory.
func (h *Hamiltonian) Cheap() bool { return h.summary().work <= 64 }

// Scanned is the variables that enter a search. It is fastest on rows along which none of the states among them changes.
func (h *Hamiltonian) Scanned() formula.Uses { return h.summary().scanned }

// Searched lists what keeps terms of H from having a closed form. It is empty if Method alone asks for a search.
func (h *Hamiltonian) Searched() []Cause { return distinct(h.summary().searched) }

// MayMiss lists the formulas in which a comparison singles out so few controls that the search can miss them.
func (h *Hamiltonian) MayMiss() []Cause { return distinct(h.summary().missed) }

func indices(controls formula.Uses) (list []int) {
	for j := range formula.MaxControls {
		if controls&(1<<(formula.MaxStates+j)) != 0 {
			list = append(list, j)
		}
	}
	return list
}
