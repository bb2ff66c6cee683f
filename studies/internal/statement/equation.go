package statement

import (
	"slices"
	"strings"

	"github.com/convstudy/convstudy/solver"
)

// Equation writes the equation with the terms that the problem has, and on a second line what their symbols stand for.
func Equation(p *solver.Problem) string {
	terms, symbols := "f·∇V + g", []string{"f is the states' rate of change", "g is the running cost"}
	if p.Hamiltonian != nil {
		terms, symbols = "H", []string{"H is the Hamiltonian"}
	}
	smoothing := ""
	if slices.ContainsFunc(p.States, func(s solver.State) bool { return s.Diffusion != nil }) {
		smoothing, symbols = " + Σ dₖ·∂²V/∂xₖ²", append(symbols, "dₖ is the diffusion of state xₖ")
	}
	if p.Discount != nil {
		smoothing, symbols = smoothing+" − λ·V", append(symbols, "λ is the discount")
	}
	left, right := overControls(p, terms+smoothing), "0"
	if p.Forward() {
		left, right = terms, strings.NewReplacer("0 + ", "", "0 − ", "−").Replace("0"+smoothing)
	}
	if !p.Stationary() {
		left = "∂V/∂t + " + left
	}
	text := left + " = " + right
	var exceptions []string
	if p.Exit != nil {
		exceptions = append(exceptions, "at an exit")
	}
	if p.AtLeast != nil || p.AtMost != nil {
		exceptions = append(exceptions, "where V rests on a bound")
	}
	if exceptions != nil {
		text += ", except " + strings.Join(exceptions, " or ")
	}
	return text + "\nwhere " + strings.Join(symbols, ", ")
}

// overControls puts the terms under the minimum, and inside that the maximum, over the controls of each.
func overControls(p *solver.Problem, terms string) string {
	_, names := p.Names()
	players := map[bool][]string{}
	for j, control := range p.Controls {
		players[control.Maximise] = append(players[control.Maximise], names[j])
	}
	if len(p.Controls) > 0 {
		terms = "[" + terms + "]"
	}
	if own := players[true]; own != nil {
		terms = "max over " + strings.Join(own, ", ") + " of " + terms
	}
	if own := players[false]; own != nil {
		terms = "min over " + strings.Join(own, ", ") + " of " + terms
	}
	return terms
}
