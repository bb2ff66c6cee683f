package hamiltonian

import (
	"cmp"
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

// kinksIn takes out of a cost the multiples of |u|, max(u, v) and min(u, v), for affine u and v, that are not terms l·|a|.
func kinksIn(cost *formula.Expr, controls formula.Uses) (rest *formula.Expr, kinks []kink) {
	type terms map[formula.Key]*formula.Expr
	var smooth formula.Key
	var keys []formula.Key
	var folds []affine
	weights := formula.Memoised(func(e *formula.Expr, of func(*formula.Expr) terms) terms {
		if parts, ok := distribute(e, controls, smooth, of); ok {
			return parts
		}
		mean, fold, weight := zero, switchOf(e), 0.5
		switch e.Op {
		case formula.OpAbs:
			fold, weight = e.Args[0], 1
		case formula.OpMin:
			weight = -0.5
			fallthrough
		case formula.OpMax:
			mean = formula.Scale(0.5, formula.Add(e.Args[0], e.Args[1]))
		default:
			return terms{smooth: e}
		}
		z, straight := affineIn(fold, controls)
		if _, expands := expand(e, controls); expands || !straight {
			return terms{smooth: e}
		}
		keys, folds = append(keys, e.Key), append(folds, z)
		return terms{smooth: mean, e.Key: formula.Const(weight)}
	})(cost)
	if keys == nil {
		return cost, nil
	}
	for i, key := range keys {
		if weight := weights[key]; weight != nil {
			kinks = append(kinks, kink{folds[i], negative(weight), weight})
		}
	}
	return cmp.Or(weights[smooth], zero), kinks
}
