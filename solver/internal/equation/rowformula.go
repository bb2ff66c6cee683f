package equation

import "github.com/convstudy/convstudy/internal/formula"

// A rowFormula gets the variables of one kind as rows, and every part without them as a coefficient.
type rowFormula struct {
	tape         *formula.Tape
	kind         formula.Uses
	coefficients []*formula.Expr
}

func compileRows(kind formula.Uses, outputs ...*formula.Expr) rowFormula {
	f := rowFormula{kind: kind, tape: formula.Compile(func(e *formula.Expr) bool { return e.Uses&kind == 0 || formula.IsVariable(e) }, outputs...)}
	for _, leaf := range f.tape.Leaves {
		if leaf.Uses&kind == 0 {
			f.coefficients = append(f.coefficients, leaf)
		}
	}
	return f
}

// evaluator serves one goroutine. Its results hold until it is called again.
func (f rowFormula) evaluator() func(n int, variables, coefficients [][]float64) [][]float64 {
	machine := f.tape.NewMachine()
	return func(n int, variables, coefficients [][]float64) [][]float64 {
		for i, leaf := range f.tape.Leaves {
			if leaf.Uses&f.kind != 0 {
				machine.Leaves[i] = variables[leaf.Index()]
			} else {
				machine.Leaves[i], coefficients = coefficients[0], coefficients[1:]
			}
		}
		return machine.Run(n)
	}
}

// pointwise returns, for one goroutine, an evaluator of expressions of x and t on rows of any states and times.
func pointwise(outputs ...*formula.Expr) func(n int, x [][]float64, t []float64, others [][]float64) [][]float64 {
	tape := formula.Compile(formula.IsVariable, outputs...)
	machine := tape.NewMachine()
	return func(n int, x [][]float64, t []float64, others [][]float64) [][]float64 {
		for i, leaf := range tape.Leaves {
			switch {
			case leaf.Uses == formula.Clock:
				machine.Leaves[i] = t
			case leaf.Uses&formula.States != 0:
				machine.Leaves[i] = x[leaf.Index()]
			default:
				machine.Leaves[i] = others[leaf.Index()]
			}
		}
		return machine.Run(n)
	}
}

func asRows(numbers []float64) (rows [][]float64) {
	for i := range numbers {
		rows = append(rows, numbers[i:i+1])
	}
	return rows
}

// History returns what evaluates a formula, at one state and control, on a row of times.
func History(e *formula.Expr) func(x, a, times []float64) []float64 {
	evaluate := pointwise(e)
	return func(x, a, times []float64) []float64 { return evaluate(len(times), asRows(x), times, asRows(a))[0] }
}
