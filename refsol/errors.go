// Package refsol measures the errors of a solver against an exact solution or a finer mesh.
//
// No solution is kept over all its levels: a [Stream] steps the reference once, beside the meshes that it serves.
package refsol

import (
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/solver"
)

// Error names what is measured, as QUANTITY.NORM, such as "V.L2".
//
// The quantities are V, A, Dplus and Dminus. With z the Euclidean length of the difference at a node,
// and sums over the nodes and levels that a [Measure] counts, the norms are
//
//	L1 = Σ z·ΠΔxₖ·Δt      L2 = (Σ z²·ΠΔxₖ·Δt)^½      Linf = max z
//
// The factor Δt is left out where only the last level counts. A periodic control is compared modulo its range.
type Error string

// A quantity is a part of a solution that can be measured.
type quantity int

const (
	value quantity = iota
	control
	dplus
	dminus
	quantities
)

var quantityNames = [quantities]string{"V", "A", "Dplus", "Dminus"}

// ParseError reads the name of an error in any letter case.
func ParseError(name string) (Error, error) {
	q, n, err := Error(name).parts()
	return Error(quantityNames[q] + "." + n.Name), err
}

// OfValue tells whether the error is that of V.
func (e Error) OfValue() bool { return strings.HasPrefix(string(e), "V.") }

// OfControl tells whether the error is that of A.
func (e Error) OfControl() bool { return strings.HasPrefix(string(e), "A.") }

func (e Error) parts() (quantity, *norm.Norm, error) {
	var known []string
	for q := range quantities {
		for _, n := range norm.All {
			name := quantityNames[q] + "." + n.Name
			if known = append(known, name); strings.EqualFold(name, strings.TrimSpace(string(e))) {
				return q, n, nil
			}
		}
	}
	return value, norm.All[0], fmt.Errorf("unknown error %q; %s", string(e), suggest.For(string(e), known))
}

// An errorSet is a list of errors grouped by quantity. A list of totals has the norms of each quantity in turn.
type errorSet struct {
	norms [quantities][]*norm.Norm
	// places has, for each error in the order asked for, where its total is.
	places []int
	// byPlace is the norm of each total.
	byPlace []*norm.Norm
}

func newErrorSet(list []Error) (*errorSet, error) {
	set := &errorSet{places: make([]int, len(list))}
	for wanted := range quantities {
		for i, e := range list {
			q, n, err := e.parts()
			if err != nil {
				return nil, err
			}
			if q == wanted {
				set.places[i] = len(set.byPlace)
				set.norms[q], set.byPlace = append(set.norms[q], n), append(set.byPlace, n)
			}
		}
	}
	return set, nil
}

func (s *errorSet) selection() solver.Selection {
	return solver.Selection{Control: s.norms[control] != nil, Slopes: s.norms[dplus] != nil || s.norms[dminus] != nil}
}

// join adds one list of totals to another.
func (s *errorSet) join(totals, other []norm.Total) {
	for place, n := range s.byPlace {
		n.Join(&totals[place], other[place])
	}
}
