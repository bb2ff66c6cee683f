package solver

import (
	"math"
	"testing"
)

func TestEverySchemeConvergesWithEveryTermOrRefusesItByName(t *testing.T) {
	const sl, lf = string(SemiLagrangian), string(LaxFriedrichs)
	hamiltonian := func(p *Problem, text string) {
		p.Controls, p.States[0].Dynamics, p.Running, p.Hamiltonian = nil, nil, nil, stated(t, text)
	}
	central := thirdOrder(t, "ssp3", Flux(lf))
	central.Label = "central"
	for _, c := range []struct {
		name   string
		change func(p *Problem)
		// order is the most that the term allows.
		order     float64
		refusedBy map[string]bool
	}{
		{"a game", func(p *Problem) {
			p.Controls, p.States[0].Dynamics = append(p.Controls, Control{Name: "b", Values: []float64{-1, 1}, Maximise: true}), stated(t, "a/2 + b/4")
		}, 3, nil},
		{"discount", func(p *Problem) { p.Discount = stated(t, "1 + t + cos(pi*x)") }, 3, nil},
		{"diffusion", func(p *Problem) { p.States[0].Diffusion = stated(t, "0.004*(1 + a^2)") }, 1.6, map[string]bool{sl: true}},
		{"dirichlet", func(p *Problem) { p.States[0].Boundary = Dirichlet }, 1, nil},
		{"constrained", func(p *Problem) { p.States[0].Boundary = Constrained }, 1, map[string]bool{sl: true, lf: true, "central": true}},
		{"an exit", func(p *Problem) {
			p.States[0].Dynamics, p.Running, p.Exit, p.Terminal = stated(t, "a"), stated(t, "1"), stated(t, "abs(x) < 0.201"), stated(t, "0")
			p.Exact = Exact{Value: stated(t, "clamp(abs(x) - 0.2, 0, T - t)")}
		}, 0.5, nil},
		{"an exit of a manufactured solution", func(p *Problem) { p.Exit = stated(t, "abs(x) < 0.201") }, 1, nil},
		{"a bound", func(p *Problem) {
			p.States[0].Dynamics, p.Running, p.Terminal, p.AtMost = stated(t, "1"), stated(t, "0"), stated(t, "-cos(pi*x)"), stated(t, "-cos(pi*x)")
			p.Exact = Exact{Value: stated(t, "x <= 0 && x + T - t >= 0 ? -1 : -max(cos(pi*x), cos(pi*(x + T - t)))")}
		}, 0.9, nil},
		{"Hamiltonian", func(p *Problem) { hamiltonian(p, "p_x^2/2 + v/3") }, 3, map[string]bool{sl: true, "upwind": true}},
		{"Hamiltonian", func(p *Problem) {
			hamiltonian(p, "sin(p_x) - v/3")
			p.Initial, p.Discount = stated(t, "0"), stated(t, "1")
		}, 3, map[string]bool{sl: true, "upwind": true}},
	} {
		p := sketch{"0.3 + a/2", "a^2", "", "sin(pi*x + t)/4 + t/3", Periodic}.problem(t)
		p.Horizon = 0.5
		c.change(&p)
		for _, m := range []struct {
			Method
			order float64
		}{{Upwind, 1}, {LaxFriedrichs, 1}, {SemiLagrangian, 1}, {ENO2, 2}, {ENO3, 3}, {WENO5, 3}, {thirdOrder(t, "rk4", ""), 3}, {central, 3}} {
			coarse, _, err := outcome(t, p, cube(p, 40, 24), m.Method)
			if c.refusedBy[m.Name()] {
				wantFault(t, err, "Method", m.Name(), c.name)
				continue
			}
			must(t, err)
			fine, warnings, err := outcome(t, p, cube(p, 80, 48), m.Method)
			must(t, err)
			if order := math.Log2(errorAtLevel(t, coarse) / errorAtLevel(t, fine)); !(order > 0.8*min(c.order, m.order)) || warnings != "" {
				t.Errorf("%s, %s: the order is %.2f, with the warnings %q", c.name, m.Name(), order, warnings)
			}
		}
	}
}
