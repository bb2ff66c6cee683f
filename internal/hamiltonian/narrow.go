package hamiltonian

import (
	"math/rand/v2"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// mayMiss tells that a formula has a condition that singles out a few of the term's controls, and that the search has no roots for.
func (t *numerical) mayMiss(e *formula.Expr) (missed bool) {
	visitParts(t.own, func(part *formula.Expr) {
		if part.Op == formula.OpSelect || part.Op == formula.OpSign {
			part = part.Args[0]
		} else if !isComparison(part) {
			return
		}
		missed = missed || part.Uses&t.own != 0 && !t.findsEdges(part) && t.isNarrow(part)
	}, e)
	return missed
}

// findsEdges tells that the search looks wherever a condition changes.
func (t *numerical) findsEdges(condition *formula.Expr) bool {
	if len(t.list) > 1 || t.Method == LBFGS {
		return false
	}
	solved, ownSwitches, shared := true, 0, 0
	visitParts(t.own, func(e *formula.Expr) {
		gap := switchOf(e)
		switch {
		case !isComparison(e):
		case gap.Uses&t.controls == t.own:
			roots, ok := solve(gap, zero, formula.Control(t.list[0]))
			solved, ownSwitches = solved && ok, ownSwitches+len(roots)
		case !isCondition(e.Args[0]):
			// The replies find one straight edge for each control that is tried, but not where two of them cross.
			solved, shared = solved && isStraight(gap, t.controls), shared+1
		}
	}, condition)
	return solved && shared <= 1
}

// isCondition tells that e is always 0 or 1.
func isCondition(e *formula.Expr) bool {
	for e.Op == formula.OpSelect && e.Args[1].Op == formula.OpConst {
		e = e.Args[2]
	}
	return isComparison(e) || e.Op == formula.OpSelect && e.Args[2].Is(0) && isCondition(e.Args[1])
}

// isStraight tells that e is affine in the controls, or the absolute value of such a formula.
func isStraight(e *formula.Expr, controls formula.Uses) bool {
	folds := 0
	_, ok := affineIn(transform(controls, func(part *formula.Expr) *formula.Expr {
		if part.Op != formula.OpAbs {
			return part
		}
		folds++
		return part.Args[0]
	})(e), controls)
	return ok && folds <= 1
}

// isNarrow tells that a condition may change with the controls, but does so only for a share of them as small as a few cells of the scan.
func (t *numerical) isNarrow(condition *formula.Expr) bool {
	if !isCondition(condition) {
		return false
	}
	if bounds := t.bounds(condition); bounds.Lo == bounds.Hi {
		return false
	}
	// The first draws are the corners of the box, which the scan has too.
	const sites, draws, corners = 32, 512, 1 << formula.MaxControls
	tape, random := formula.Compile(formula.IsVariable, condition), rand.New(rand.NewPCG(1, 1))
	machine, rows := tape.NewMachine(), NewRows(len(tape.Leaves))
	for range sites {
		for i, leaf := range tape.Leaves {
			if leaf.Uses&t.controls == 0 {
				machine.Leaves[i] = append(rows[i][:0], t.draw(leaf, random))
				continue
			}
			limits := t.bounds(leaf)
			for n := range corners + draws {
				if rows[i][n] = t.draw(leaf, random); n < corners {
					rows[i][n] = [2]float64{limits.Lo, limits.Hi}[n>>leaf.Index()&1]
				}
			}
			machine.Leaves[i] = rows[i][:corners+draws]
		}
		results := machine.Run(corners + draws)[0]
		holds, rare := kernel.Sum(results[corners:]), 1.0
		if holds > draws/2 {
			holds, rare = draws-holds, 0
		}
		if holds > 4*draws/float64(scanCells[1]) || holds > 0 && slices.Contains(results[:corners], rare) {
			return false
		}
	}
	return true
}

// draw returns a random value of a variable.
func (p *Problem) draw(variable *formula.Expr, random *rand.Rand) float64 {
	if variable.Uses&formula.Controls != 0 && p.Values[variable.Index()] != nil {
		values := p.Values[variable.Index()]
		return values[random.IntN(len(values))]
	}
	limits := p.bounds(variable)
	return limits.Lo + (limits.Hi-limits.Lo)*random.Float64()
}
