package equation

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A constrained end admits fewer controls, so the interior, each face and each corner has a Hamiltonian of its own.

// regions returns an expression that numbers these from 0, the interior, and the way inwards from each.
func (e *Equation) regions() (number *formula.Expr, inward [][formula.MaxStates]int) {
	number, inward = formula.Const(0), make([][formula.MaxStates]int, 1)
	for k, s := range e.States {
		others := inward
		for side, rule := range s.Ends {
			if !rule.Confining {
				continue
			}
			onEnd := formula.Apply(formula.OpEqual, formula.State(k), formula.Const(s.End(side)))
			number = formula.Add(number, formula.Scale(float64(len(inward)), onEnd))
			for _, way := range others {
				way[k] = 1 - 2*side
				inward = append(inward, way)
			}
		}
	}
	return number, inward
}

// byRegion joins the operators of all regions. combine gets their functions, and a way to visit each run of a row that lies in one.
func byRegion[F hamiltonian.Adder | hamiltonian.Chooser](e *Equation, parts hamiltonian.Problem, free *hamiltonian.Hamiltonian,
	operator func(*hamiltonian.Hamiltonian) hamiltonian.Operator[F], combine func([]F, *runs) F,
) hamiltonian.Operator[F] {
	number, inward := e.regions()
	operators := []hamiltonian.Operator[F]{operator(free)}
	if len(inward) == 1 {
		return operators[0]
	}
	for _, parts.Inward = range inward[1:] {
		operators = append(operators, operator(hamiltonian.Analyse(parts)))
	}
	coefficients, starts := []*formula.Expr{number}, []int{1}
	for _, op := range operators {
		coefficients = append(coefficients, op.Coefficients...)
		starts = append(starts, len(coefficients))
	}
	return hamiltonian.Operator[F]{Coefficients: coefficients, New: func() F {
		var functions []F
		for _, op := range operators {
			functions = append(functions, op.New())
		}
		return combine(functions, &runs{starts: starts, axes: len(e.States)})
	}}
}

type runs struct {
	starts []int
	axes   int
	part   hamiltonian.Row
}

func (r *runs) each(row *hamiltonian.Row, visit func(region, from, to int, part *hamiltonian.Row)) {
	numbers, part := row.Coefficients[0], &r.part
	for from, to := 0, 0; from < len(row.Centre); from = to {
		region := kernel.At(numbers, from)
		for to < len(row.Centre) && kernel.At(numbers, to) == region {
			to++
		}
		cut := func(whole []float64) []float64 {
			if len(whole) <= 1 {
				return whole
			}
			return whole[from:to]
		}
		part.Centre, part.Stop, part.Coefficients = cut(row.Centre), row.Stop, part.Coefficients[:0]
		for k := range r.axes {
			part.Left[k], part.Right[k], part.Bend[k] = cut(row.Left[k]), cut(row.Right[k]), cut(row.Bend[k])
		}
		for _, coefficient := range row.Coefficients[r.starts[int(region)]:r.starts[int(region)+1]] {
			part.Coefficients = append(part.Coefficients, cut(coefficient))
		}
		visit(int(region), from, to, part)
	}
}

func (e *Equation) confinedMinimum(parts hamiltonian.Problem, free *hamiltonian.Hamiltonian, step Step) hamiltonian.Operator[hamiltonian.Adder] {
	return byRegion(e, parts, free, func(h *hamiltonian.Hamiltonian) hamiltonian.Operator[hamiltonian.Adder] {
		return h.Minimum(step.Dt, step.Dx)
	}, func(adders []hamiltonian.Adder, r *runs) hamiltonian.Adder {
		return func(out, acc []float64, row *hamiltonian.Row) {
			r.each(row, func(region, from, to int, part *hamiltonian.Row) { adders[region](out[from:to], acc[from:to], part) })
		}
	})
}

// Argmin gives the best admitted controls of both players.
func (e *Equation) Argmin(dx []float64) hamiltonian.Operator[hamiltonian.Chooser] {
	return e.confinedArgmin(e.Parts, e.Minimum, dx)
}

func (e *Equation) confinedArgmin(parts hamiltonian.Problem, free *hamiltonian.Hamiltonian, dx []float64) hamiltonian.Operator[hamiltonian.Chooser] {
	return byRegion(e, parts, free, func(h *hamiltonian.Hamiltonian) hamiltonian.Operator[hamiltonian.Chooser] {
		return h.Argmin(dx)
	}, func(choosers []hamiltonian.Chooser, r *runs) hamiltonian.Chooser {
		cut := make([][]float64, len(e.Controls))
		return func(a [][]float64, row *hamiltonian.Row) {
			r.each(row, func(region, from, to int, part *hamiltonian.Row) {
				for j := range cut {
					cut[j] = a[j][from:to]
				}
				choosers[region](cut, part)
			})
		}
	})
}
