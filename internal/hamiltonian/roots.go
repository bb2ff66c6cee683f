package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// maxRoots bounds the roots of one equation, which double with each |·|.
const maxRoots = 32

// solve lists formulas among which is every a with e = target, apart from stretches on which e is constant.
// They are finite wherever target is, and some may be no roots.
func solve(e, target, a *formula.Expr) (roots []*formula.Expr, ok bool) {
	budget := 16 * maxRoots // shared parts could take exponential time
	var peel func(e *formula.Expr, targets ...*formula.Expr) bool
	peel = func(e *formula.Expr, targets ...*formula.Expr) bool {
		for _, t := range targets {
			if budget--; budget < 0 {
				return false
			}
			if e.Uses&a.Uses == 0 || isComparison(e) || e.Op == formula.OpSign {
				return true
			}
			if e.Op == formula.OpVariable {
				roots = append(roots, t)
				continue
			}
			if e.Op == formula.OpSelect || e.Op == formula.OpMin || e.Op == formula.OpMax {
				if last := len(e.Args) - 1; !peel(e.Args[last-1], t) || !peel(e.Args[last], t) {
					return false
				}
			} else if inner, values := invert(e, t, a.Uses); inner != nil {
				if !peel(inner, values...) {
					return false
				}
			} else if g, ok := quadraticIn(formula.Sub(e, t), a.Uses); ok {
				roots = append(roots, g.roots()...)
			} else {
				return false
			}
		}
		return true
	}
	ok = peel(e, target)
	return roots, ok && len(roots) <= maxRoots
}

func isComparison(e *formula.Expr) bool {
	return e.Op == formula.OpLess || e.Op == formula.OpLessEqual || e.Op == formula.OpEqual
}

// invert returns the one argument of e that holds the control, and the values of it for which e may be t.
// Where e folds, the fold is among them, since a narrow window lies around it.
func invert(e, t *formula.Expr, control formula.Uses) (inner *formula.Expr, values []*formula.Expr) {
	u, v := e.Args[0], e.Args[len(e.Args)-1]
	first := u.Uses&control != 0
	inner, other := u, v
	if !first {
		inner, other = v, u
	}
	either := func(size *formula.Expr) []*formula.Expr { return []*formula.Expr{negative(size), zero, size} }
	var value *formula.Expr
	switch {
	case e.Op == formula.OpAbs:
		return u, either(t)
	case e.Op == formula.OpMul && u.Key == v.Key:
		return u, either(root(t))
	case e.Op == formula.OpFloor:
		step := formula.Apply(formula.OpFloor, t)
		return u, []*formula.Expr{step, formula.Add(step, one)}
	case e.Op == formula.OpSqrt:
		value = square(t)
	case e.Op == formula.OpExp:
		value = formula.Apply(formula.OpLog, formula.Max(t, formula.Const(1e-300)))
	case e.Op == formula.OpLog:
		value = formula.Apply(formula.OpExp, formula.Min(t, formula.Const(700)))
	case other.Uses&control != 0:
		return nil, nil
	case e.Op == formula.OpHypot:
		return inner, either(root(formula.Sub(square(t), square(other))))
	case e.Op == formula.OpAdd:
		value = formula.Sub(t, other)
	case e.Op == formula.OpSub && first:
		value = formula.Add(t, other)
	case e.Op == formula.OpSub:
		value = formula.Sub(other, t)
	case e.Op == formula.OpMul:
		value = formula.Div(t, awayFromZero(other))
	case e.Op == formula.OpDiv && first:
		value = formula.Mul(t, other)
	case e.Op == formula.OpDiv:
		value = formula.Div(other, awayFromZero(t))
	default:
		return nil, nil
	}
	return inner, []*formula.Expr{value}
}

// roots solves a quadratic in one control, on each side of 0.
func (g quadratic) roots() (list []*formula.Expr) {
	r, slopes := g.curvature[0][0], []*formula.Expr{g.gain[0]}
	if toll := g.toll[0]; !toll.Is(0) {
		slopes = []*formula.Expr{formula.Sub(g.gain[0], toll), formula.Add(g.gain[0], toll)}
	}
	for _, c := range slopes {
		if r.Is(0) {
			list = append(list, formula.Div(negative(g.offset), awayFromZero(c)))
			continue
		}
		spread := root(formula.Sub(square(c), formula.Scale(4, formula.Mul(r, g.offset))))
		far := formula.Scale(-0.5, formula.Add(c, formula.IfLess(c, zero, negative(spread), spread)))
		list = append(list, formula.Div(far, awayFromZero(r)), formula.Div(g.offset, awayFromZero(far)))
	}
	return list
}

// switchOf returns what is 0 where e jumps or turns, or nil if e does neither by itself.
func switchOf(e *formula.Expr) *formula.Expr {
	switch {
	case isComparison(e), e.Op == formula.OpMin, e.Op == formula.OpMax:
		return formula.Sub(e.Args[0], e.Args[1])
	case e.Op == formula.OpSign, e.Op == formula.OpSelect:
		return e.Args[0]
	}
	return nil
}

// suddenChanges lists formulas that are 0 where e changes faster than a scan can follow.
func (p *Problem) suddenChanges(e *formula.Expr) (gaps []*formula.Expr) {
	const steep = 200 // the range of an argument that changes by more than 1 in a cell
	switch e.Op {
	case formula.OpFloor:
		limits := p.bounds(e.Args[0])
		for n := math.Ceil(limits.Lo); n <= limits.Hi && limits.Hi-limits.Lo <= maxRoots && n+1 > n; n++ {
			gaps = append(gaps, formula.Sub(e.Args[0], formula.Const(n)))
		}
	case formula.OpExp, formula.OpTanh, formula.OpErf:
		if e.Args[0].Uses&formula.Inputs == 0 && p.bounds(e.Args[0]).Magnitude() > steep {
			gaps = e.Args[:1]
		}
	default:
		if gap := switchOf(e); gap != nil {
			gaps = append(gaps, gap)
		}
	}
	return gaps
}

// comparisonRoots lists the values of the term's one control at which its formulas switch, as far as they can be found.
func (t *numerical) comparisonRoots() (list []*formula.Expr) {
	j := t.list[0]
	var add func(e *formula.Expr)
	add = func(e *formula.Expr) {
		if e.Uses&t.own == 0 || e.Uses&formula.Inputs != 0 {
			return
		}
		if replies := indices(e.Uses & t.controls &^ t.own); len(replies) > 0 {
			for _, value := range t.Values[replies[0]] {
				add(e.Replace(formula.Control(replies[0]), formula.Const(value)))
			}
			return
		}
		roots, _ := solve(e, zero, formula.Control(j))
		for _, root := range roots[:min(len(roots), maxRoots)] {
			root = t.within(j, root)
			if !slices.ContainsFunc(list, func(other *formula.Expr) bool { return other.Key == root.Key }) {
				list = append(list, root)
			}
		}
	}
	formulas := []*formula.Expr{t.cost}
	for _, k := range t.axes {
		if formulas = append(formulas, t.Dynamics[k]); t.Inward[k] != 0 {
			add(t.Dynamics[k])
		}
	}
	visitParts(t.own, func(e *formula.Expr) {
		for _, gap := range t.suddenChanges(e) {
			add(gap)
		}
		if e.Op == formula.OpMin || e.Op == formula.OpMax {
			// Where the crossing of the two cannot be solved for, a narrow well still lies around a fold of one.
			if _, ok := solve(switchOf(e), zero, formula.Control(j)); !ok {
				add(e.Args[0])
				add(e.Args[1])
			}
		}
	}, formulas...)
	return list
}

// withExactRoots makes each equality hold at the roots that the search will try, where round-off could have made it fail.
func (p *Problem) withExactRoots(e *formula.Expr) *formula.Expr {
	var ranges formula.Uses
	for j, values := range p.Values {
		if values == nil {
			ranges |= formula.Control(j).Uses
		}
	}
	return transform(ranges, func(e *formula.Expr) *formula.Expr {
		if e.Op != formula.OpEqual || e.Uses&ranges == 0 {
			return e
		}
		// It is solved for the control that is chosen last.
		list := append(indices(e.Uses&ranges), indices(e.Uses&ranges&p.Maximise)...)
		j, gap := list[len(list)-1], switchOf(e)
		a := formula.Control(j)
		roots, ok := solve(gap, zero, a)
		if !ok || e.Args[0].Key == a.Key || e.Args[1].Key == a.Key {
			return e
		}
		size := largest(append(summands(gap, ^formula.Uses(0)), e.Args[0], e.Args[1]))
		for _, root := range roots {
			root = p.within(j, root)
			holds := formula.Apply(formula.OpLessEqual, formula.Abs(gap), formula.Scale(1e-12, size)).Replace(a, root)
			e = formula.Apply(formula.OpSelect, formula.Apply(formula.OpEqual, a, root), holds, e)
		}
		return e
	})(e)
}
