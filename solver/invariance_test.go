package solver

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A restatement is another way to write one problem. Its zero value changes nothing.
type restatement struct {
	// cost, length, time and control are the sizes of the old units in the new.
	cost, length, time, control float64
	// shift moves the periodic axis by whole cells.
	shift                          int
	swapAxes, swapControls, rename bool
}

// A draft is a problem in the periodic state X, the state Y, the controls A and B and the time S, before any units are chosen.
type draft struct {
	dynamics, diffusion                        [2]string
	running, terminal, discount, exit, atLeast string
	ends                                       Boundary
	game, finite, ball                         bool
}

const draftCells = 8

func randomDraft(random *rand.Rand) (d draft) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	d = draft{
		dynamics:  [2]string{pick("A", "A/2 + sin(pi*X)/3", "A*cos(S)/2 + Y/2", "sin(A)"), pick("B", "B/2 - Y/3", "B*(2 + cos(pi*X))/3")},
		diffusion: [2]string{pick("", "", "0.01"), pick("", "", "0.01*(1 + B^2)")},
		running:   pick("A^2", "0.3*abs(A)", "A^2/4 + A*Y", "0*A") + pick(" + B^2", " + 0.2*abs(B) + S*B/7", " - B^2/3") + pick("", " + sin(pi*X)*Y", " + cos(3*S)"),
		terminal:  pick("sin(pi*X + 0.4) + Y^2/2", "cos(pi*X - 0.3)*(Y + 0.2)", "abs(Y - 0.1) + sin(pi*X + 0.2)/3"),
		discount:  pick("", "", "1 + Y*S"), exit: pick("", "", "Y > 0.6"), atLeast: pick("", "", "Y/3 - S/2"),
		ends: Boundaries()[1+random.IntN(len(Boundaries())-1)],
		game: random.IntN(3) == 0, finite: random.IntN(3) == 0,
	}
	if d.atLeast != "" { // where a bound makes V flat along X, round-off would choose among free controls
		d.running += " + A^2/8"
	}
	d.ball = !d.game && !d.finite && d.dynamics[0] == "A" && d.dynamics[1] == "B"
	return d
}

func (d draft) problem(t *testing.T, r restatement) Problem {
	cost, length, time, control := cmp.Or(r.cost, 1), cmp.Or(r.length, 1), cmp.Or(r.time, 1), cmp.Or(r.control, 1)
	names := []string{"x", "y", "a", "b"}
	if r.rename {
		names = []string{"b", "a", "θ", "x"}
	}
	in := func(name string, unit float64) string { return fmt.Sprintf("(%s/%g)", name, unit) }
	rewrite := strings.NewReplacer("X", in(names[0], length), "Y", in(names[1], length), "A", in(names[2], control), "B", in(names[3], control), "S", in("t", time))
	times := func(unit float64, text string) Function {
		if text == "" {
			return nil
		}
		return stated(t, fmt.Sprintf("%g*(%s)", unit, rewrite.Replace(text)))
	}
	p := Problem{Horizon: time / 2, Running: times(cost/time, d.running), Terminal: times(cost, d.terminal), Discount: times(1/time, d.discount),
		Exit: times(1, d.exit), AtLeast: times(cost, d.atLeast), Exact: Exact{Value: times(cost, d.terminal+" + S - 0.5")}}
	for k, boundary := range []Boundary{Periodic, d.ends} {
		origin := float64((1-k)*r.shift) * 2 / draftCells
		p.States = append(p.States, State{Name: names[k], Min: (origin - 1) * length, Max: (origin + 1) * length, Boundary: boundary,
			Dynamics: times(length/time, d.dynamics[k]), Diffusion: times(length*length/time, d.diffusion[k])})
		p.Controls = append(p.Controls, Control{Name: names[2+k], Min: -control, Max: control, Maximise: d.game && k == 1})
	}
	if d.finite {
		p.Controls[1].Values = []float64{control, 0, -control}
	}
	if d.ball {
		p.ControlRadius = control
	}
	if r.swapAxes {
		slices.Reverse(p.States)
	}
	if r.swapControls {
		slices.Reverse(p.Controls)
	}
	return p
}

// answer is V, A, B and the warnings in the draft's own units and order of nodes.
func (d draft) answer(t *testing.T, r restatement, method Method) (fields [3][]float64, warnings string, err error) {
	p := d.problem(t, r)
	s, warnings, err := outcome(t, p, cube(p, draftCells, 8), method)
	if err != nil {
		return fields, "", err
	}
	before, err := p.Advise(Measured{Control: true})
	got, strides := sample(t, s, Selection{Control: true}), s.grid.layout.Strides
	if r.swapAxes {
		slices.Reverse(strides[:2])
	}
	if r.swapControls {
		slices.Reverse(got.A)
	}
	for i := range draftCells {
		for j := range draftCells + 1 {
			at := (i+draftCells-r.shift)%draftCells*strides[0] + j*strides[1]
			for n, value := range []float64{got.V[at] / cmp.Or(r.cost, 1), got.A[0][at] / cmp.Or(r.control, 1), got.A[1][at] / cmp.Or(r.control, 1)} {
				fields[n] = append(fields[n], value)
			}
		}
	}
	return fields, warnings + "; " + namesOf(before), err
}

func TestRestatingAProblemChangesNoAnswerAndNoWarning(t *testing.T) {
	methods := []Method{Upwind, WENO5, LaxFriedrichs, Upwind, thirdOrder(t, "rk4", ""), SemiLagrangian}
	for seed := range seeds(12) {
		random := rand.New(rand.NewPCG(seed, 7))
		d, method := randomDraft(random), methods[seed%6]
		if method == SemiLagrangian { // which takes no diffusion, and whose search of two ranges is slow
			d.diffusion, d.ends, d.finite, d.ball = [2]string{}, Neumann, true, false
		}
		want, wantWarnings, wantErr := d.answer(t, restatement{}, method)
		unit := func(decades float64) float64 { return math.Pow(10, decades*(2*random.Float64()-1)) }
		for _, r := range []restatement{
			{cost: unit(14)}, {length: unit(8)}, {time: unit(8)}, {control: unit(6)}, {shift: 1 + random.IntN(draftCells-1)}, {swapAxes: true, rename: true}, {swapControls: true},
		} {
			got, warnings, err := d.answer(t, r, method)
			if (err == nil) != (wantErr == nil) || warnings != wantWarnings {
				t.Errorf("seed %d, %s, %+v: got %v and %q, want %v and %q", seed, method.Name(), r, err, warnings, wantErr, wantWarnings)
			} else if off := []float64{gap(got[0], want[0]), gap(got[1], want[1]), gap(got[2], want[2])}; !(off[0] < 1e-8 && max(off[1], off[2]) < 1e-3) {
				t.Errorf("seed %d, %s, %+v, %+v: V, A and B are off by %.2g", seed, method.Name(), d, r, off)
			}
		}
	}
}
