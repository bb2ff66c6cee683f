package hamiltonian

import (
	"maps"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A sum holds its terms by the controls on which they depend.
type sum map[formula.Uses]*formula.Expr

func (s sum) of(controls formula.Uses) *formula.Expr {
	if s[controls] == nil {
		return formula.Const(0)
	}
	return s[controls]
}

// split writes e as a sum whose terms each depend on as few of the controls as its form shows.
func split(e *formula.Expr, controls formula.Uses) sum {
	terms := formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) sum) sum {
		if parts, ok := distribute(e, controls, 0, recur); ok {
			return parts
		}
		return sum{e.Uses & controls: e}
	})(e)

	// Multiplying out can separate more: (a + b)² + (a − b)² has no cross term.
	result := sum{}
	for _, uses := range slices.Sorted(maps.Keys(terms)) {
		expanded, ok := expand(terms[uses], controls)
		if !ok || len(indices(uses)) < 2 {
			result[uses] = formula.Add(result.of(uses), terms[uses])
			continue
		}
		for _, m := range expanded.monomials() {
			power := m.expr()
			result[power.Uses] = formula.Add(result.of(power.Uses), formula.Mul(expanded[m], power))
		}
	}
	return result
}

// distribute applies e's operation term by term, if it is linear in the arguments that hold controls.
// Terms are keyed by K, in which free is the key of the term that holds none.
func distribute[K comparable, S ~map[K]*formula.Expr](e *formula.Expr, controls formula.Uses, free K, termsOf func(*formula.Expr) S) (S, bool) {
	fixed := func(i int) bool { return e.Args[i].Uses&controls == 0 }
	var linear []int
	switch {
	case e.Uses&controls == 0:
		return S{free: e}, true
	case e.Op == formula.OpAdd, e.Op == formula.OpSub:
		linear = []int{0, 1}
	case (e.Op == formula.OpMul || e.Op == formula.OpDiv) && fixed(1):
		linear = []int{0}
	case e.Op == formula.OpMul && fixed(0):
		linear = []int{1}
	case e.Op == formula.OpSelect && fixed(0):
		linear = []int{1, 2}
	default:
		return nil, false
	}
	result := S{}
	for _, i := range linear {
		terms := termsOf(e.Args[i])
		if terms == nil {
			return nil, false
		}
		maps.Copy(result, terms)
	}
	for key := range result {
		args := slices.Clone(e.Args)
		for _, i := range linear {
			if args[i] = termsOf(e.Args[i])[key]; args[i] == nil {
				args[i] = formula.Const(0)
			}
		}
		if result[key] = formula.Apply(e.Op, args...); result[key].Is(0) {
			delete(result, key)
		}
	}
	return result, true
}
