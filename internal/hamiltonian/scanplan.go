package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A scanPlan splits the formulas of a scan in two. What is the same in every lane is evaluated once, along the points of the grid.
type scanPlan struct {
	alongPoints, alongLanes *formula.Machine
	// These say which leaf of the formulas each leaf of the two is. In alongLanes, −1 is the next output of alongPoints.
	pointSources, laneSources []int
	// shared is the outputs of alongPoints, and readers are the leaves of alongLanes that take them.
	shared  [][]float64
	readers []int
	// passed, if alongLanes has nothing to compute, is the leaf that each output is. varying then has the outputs that change with the point.
	passed  []int
	varying []sharedOutput
	outputs [][]float64
}

type sharedOutput struct {
	output *[]float64
	values []float64
}

// scanPlans has a plan for each choice of the leaves that are the same in every lane.
type scanPlans struct {
	known   map[string]*scanPlan
	uniform []byte
}

func (s *scanPlans) of(o *laneFormulas) *scanPlan {
	s.uniform = resize(s.uniform, len(o.Leaves))
	for i, row := range o.machine.Leaves {
		if s.uniform[i] = 0; o.slot[i] >= 0 || len(row) == 1 {
			s.uniform[i] = 1
		}
	}
	if s.known == nil {
		s.known = map[string]*scanPlan{}
	}
	if s.known[string(s.uniform)] == nil {
		s.known[string(s.uniform)] = newScanPlan(o, s.uniform)
	}
	return s.known[string(s.uniform)]
}

func placeOf(e *formula.Expr, list []*formula.Expr) int {
	return slices.IndexFunc(list, func(other *formula.Expr) bool { return other.Key == e.Key })
}

func newScanPlan(o *laneFormulas, uniform []byte) *scanPlan {
	isLeaf := func(e *formula.Expr) bool { return placeOf(e, o.Leaves) >= 0 }
	isUniform := formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) bool) bool {
		if isLeaf(e) {
			return uniform[placeOf(e, o.Leaves)] == 1
		}
		return !slices.ContainsFunc(e.Args, func(arg *formula.Expr) bool { return !recur(arg) })
	})
	plan := &scanPlan{outputs: make([][]float64, len(o.outputs))}
	alongLanes := formula.Compile(func(e *formula.Expr) bool { return isLeaf(e) || isUniform(e) }, o.outputs...)
	var shared []*formula.Expr
	for i, leaf := range alongLanes.Leaves {
		source := placeOf(leaf, o.Leaves)
		if source < 0 || o.slot[source] >= 0 {
			source, shared, plan.readers = -1, append(shared, leaf), append(plan.readers, i)
		}
		plan.laneSources = append(plan.laneSources, source)
	}
	alongPoints := formula.Compile(isLeaf, shared...)
	for _, leaf := range alongPoints.Leaves {
		plan.pointSources = append(plan.pointSources, placeOf(leaf, o.Leaves))
	}
	plan.alongPoints, plan.alongLanes = alongPoints.NewMachine(), alongLanes.NewMachine()
	for i, e := range o.outputs {
		leaf := placeOf(e, alongLanes.Leaves)
		if plan.passed, plan.outputs[i] = append(plan.passed, leaf), []float64{e.Value}; leaf < 0 && e.Op != formula.OpConst {
			plan.passed = nil
			break
		}
	}
	return plan
}

// start takes up the lanes that the formulas hold, and some of the points, which have a row for each control.
func (p *scanPlan) start(o *laneFormulas, points [][]float64, from, to int) {
	for leaf, i := range p.pointSources {
		if p.alongPoints.Leaves[leaf] = o.machine.Leaves[i]; o.slot[i] >= 0 {
			p.alongPoints.Leaves[leaf] = points[o.slot[i]][from:to]
		}
	}
	p.shared = p.alongPoints.Run(to - from)
	for leaf, i := range p.laneSources {
		if i >= 0 {
			p.alongLanes.Leaves[leaf] = o.machine.Leaves[i]
		}
	}
	p.varying = p.varying[:0]
	for output, leaf := range p.passed {
		if n := slices.Index(p.readers, leaf); n >= 0 {
			if p.outputs[output] = p.shared[n][:1]; len(p.shared[n]) > 1 {
				p.varying = append(p.varying, sharedOutput{&p.outputs[output], p.shared[n]})
			}
		} else if leaf >= 0 {
			p.outputs[output] = p.alongLanes.Leaves[leaf]
		}
	}
}

// at gives the outputs at the ith of those points.
func (p *scanPlan) at(i, lanes int) [][]float64 {
	if p.passed != nil {
		for _, v := range p.varying {
			*v.output = v.values[i : i+1]
		}
		return p.outputs
	}
	for n, row := range p.shared {
		p.alongLanes.Leaves[p.readers[n]] = row[min(i, len(row)-1):][:1]
	}
	return p.alongLanes.Run(lanes)
}
