package hamiltonian

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
)

var exampleCount = flag.Int("examples", 20, "random Hamiltonians of each kind")

// A maker writes random formulas. Their coefficients are often 0, constant or of one sign, since each of those has a path of its own.
type maker struct{ *rand.Rand }

func (m maker) oneOf(texts ...string) string { return texts[m.IntN(len(texts))] }

func (m maker) coefficient() string {
	state := m.oneOf("p", "q", "r", "s", "u", "w")
	return m.oneOf("0", "0", "1", fmt.Sprintf("(%.2f)", 3*m.Float64()-1), state, state+"^2", "(2 + "+state+"/2)")
}

func (m maker) sum(terms ...string) string {
	text := "0"
	for _, term := range terms {
		text += " + " + m.coefficient() + "*" + term
	}
	return text
}

// quadratic has affine dynamics and a quadratic cost, with any of the features of a Problem but a second player.
func (m maker) quadratic() (e example) {
	controls := strings.Split("abc"[:1+m.IntN(5)/2], "")
	letters, aligned := strings.Join(controls, ""), m.IntN(2) == 0 || len(controls) == 3
	var dynamics, diffusion, costs, squares []string
	for k := range 1 + m.IntN(3) {
		moved := controls
		if aligned {
			moved = controls[k%len(controls):][:1]
		}
		dynamics, diffusion = append(dynamics, m.sum(append([]string{"0.5"}, moved...)...)), append(diffusion, m.sum(moved[0]+"^2"))
		e.inward[k] = []int{0, 0, 0, 0, 0, 0, 1, -1}[m.IntN(8)]
	}
	for i, a := range controls {
		e.ranges = append(e.ranges, spans([][]float64{{-1, 1}, {-1, 1}, {0, 1}, {-0.5, 2}, {0.2, 1.5}}[m.IntN(5)]...)...)
		costs, squares = append(costs, m.oneOf(a, "abs("+a+")", "0", "max("+a+", "+controls[0]+"/2 + q)"), m.oneOf("0", a+"*"+controls[(i+1)%len(controls)]+"/4")), append(squares, a+"^2")
	}
	e.dynamics, e.running = strings.Join(dynamics, ";"), m.sum(append(costs, squares...)...)
	switch m.IntN(6) {
	case 0:
		e.diffusion = strings.Join(diffusion, ";")
	case 1, 2:
		e.balls, e.running = radius(letters, 0.9), m.sum("("+strings.Join(squares, "+")+")", costs[0])
	case 3:
		e.running += " + 4*(" + strings.Join(squares, "+") + ")"
		e.balls = []map[string]float64{nil, radius(letters, 0.6)}[m.IntN(2)]
	}
	if m.IntN(4) == 0 {
		e.maximise, e.running = letters, "-("+e.running+")"
	}
	return e
}

// oblique has two controls that drive the same axes, often through a shared factor, and a strictly convex cost.
func (m maker) oblique() (e example) {
	var dynamics []string
	for range 1 + m.IntN(3) {
		dynamics = append(dynamics, m.oneOf("0", "0", "p/2", "0.3")+" + "+m.oneOf(m.sum("a", "b"), m.sum("(a + b)"), m.sum("(b/3 - a)"), m.sum("-(2*a + 2*b)")))
	}
	e.dynamics, e.running = strings.Join(dynamics, ";"), m.oneOf("(a^2 + b^2)/10", "a^2 + a*b + b^2/2", "(1 + w^2)*a^2 + b^2/1000")+" + "+m.sum(m.oneOf("a", "abs(a)"), m.oneOf("b", "abs(b)", "abs(a + b)"))
	e.ranges = [][]formula.Interval{box2, spans(0, 1, 0, 1), spans(-0.5, 2, 0.2, 0.7)}[m.IntN(3)]
	return e
}

// weighted is a ball with a weight for each control.
func (m maker) weighted() (e example) {
	letters := "abc"[:2+m.IntN(2)]
	var dynamics []string
	e.running = "0"
	for a := range strings.SplitSeq(letters, "") {
		dynamics, e.ranges = append(dynamics, m.sum("0.3", a)+" + "+a+"/2"), append(e.ranges, spans([][]float64{{-1, 1}, {-1, 1}, {-1, 1}, {0.1, 0.5}}[m.IntN(4)]...)...)
		e.running += " + " + m.oneOf("0", "0.1", "0.3", "2", "u^2") + "*" + a + "^2 + " + m.oneOf("0", "0", m.sum(a), m.sum("abs("+a+")"))
	}
	e.dynamics, e.balls = strings.Join(dynamics, ";"), radius(letters, 0.8)
	return e
}

// fuel pays for the length of two controls.
func (m maker) fuel() (e example) {
	e.dynamics, e.running = m.sum("0.4", "a", m.oneOf("0", "b"))+";"+m.sum("0.4", "b"), m.oneOf("0.3", "w^2", "2")+"*"+m.oneOf("hypot(a, b)", "sqrt(2*a^2 + 2*b^2)")+" + "+m.sum(m.oneOf("0", "a", "abs(b)"))
	e.ranges, e.balls = [][]formula.Interval{box2, spans(-0.5, 2, 0.2, 0.7)}[m.IntN(2)], []map[string]float64{nil, radius("ab", 0.9)}[m.IntN(2)]
	e.inward[0] = []int{0, 0, 0, 1}[m.IntN(4)]
	return e
}

// heading is linear in the cosine and sine of an angle that can make a full turn.
func (m maker) heading() (e example) {
	e.dynamics, e.running = m.sum("0.5", "cos(a)")+";"+m.sum("0.5", "sin(a)", "cos(a - u)"), m.sum(m.oneOf("sin(a + 1)", "abs(cos(a))"))
	e.ranges, e.maximise = [][]formula.Interval{spans(-math.Pi, math.Pi), spans(0, 2*math.Pi), spans(-20, -9)}[m.IntN(3)], m.oneOf("", "", "a")
	return e
}

// polar has a speed and a heading.
func (m maker) polar() (e example) {
	e.dynamics = m.sum("0.5", "a*cos(b)") + ";" + m.sum("0.5", "sin(b)*a", m.oneOf("0", "a*cos(b - u)"))
	e.running, e.ranges = m.sum(m.oneOf("a", "a^2", "abs(a)"), "a*sin(b)", m.oneOf("0", "0", "0", "cos(b)")), spans(0, 1.5, -math.Pi, math.Pi)
	e.inward[0], e.maximise = []int{0, 0, 0, 1}[m.IntN(4)], m.oneOf("", "", "", "ab")
	return e
}

// smooth has one control, and formulas that are gentle and costly enough for a coarse scan.
func (m maker) smooth() (e example) {
	shape := func() string { return m.oneOf("a", "cos(a)", "sin(a + p)", "a^3/4", "(a^2 - r)^2/4", "log(4 + a)") }
	e.dynamics, e.running, e.ranges = m.sum("1", shape())+";"+m.sum(shape(), "a"), m.sum(shape(), shape())+" + exp(cos(a - 3*q))/9", spans(-2, 2.5)
	return e
}

// wavy has one control and no closed form.
func (m maker) wavy() (e example) {
	shape := func() string {
		return m.oneOf("a", "cos(a)", "sin(3*a + p)", "a^3/4", "exp(cos(a - 3*q))", "abs(a - r)", "tanh(4*a)", "max(a*s, sin(a))", "floor(a + u)", "(a > w ? 1 : a/2)", "sqrt(abs(a))")
	}
	e.dynamics, e.running, e.ranges = m.sum("1", shape())+";"+m.sum(shape(), "a"), m.sum(shape(), shape()), spans(-2, 2.5)
	e.inward[0], e.maximise = []int{0, 0, 0, 1}[m.IntN(4)], m.oneOf("", "", "a")
	return e
}

// bumpy has two controls, neither of which has a closed form.
func (m maker) bumpy() (e example) {
	shape := func() string {
		return m.oneOf("a", "b", "cos(a + b)", "sin(2*a + p)", "a*b^2", "exp(b*q/2)", "abs(a - r*b)", "cosh(a - b)", "hypot(a, b)")
	}
	e.dynamics, e.running, e.ranges = m.sum("1", "a", shape())+";"+m.sum("b", shape()), m.sum(shape(), shape())+" + (a^4 + b^4)/8", box2
	e.balls = []map[string]float64{nil, radius("ab", 1)}[m.IntN(2)]
	return e
}

// game gives one of two controls to a maximiser, and finite sets to some.
func (m maker) game() (e example) {
	e.dynamics, e.running = m.sum("1", "a", "b")+";"+m.sum("a", "b"), m.sum("a^2", "b^2", "a*b", "abs(a)")
	e.ranges, e.maximise, e.inward[1] = box2, m.oneOf("a", "b"), []int{0, 0, 1}[m.IntN(3)]
	for range 2 {
		e.values = append(e.values, [][]float64{nil, {-1, 0.25, 1}}[m.IntN(2)])
	}
	return e
}

var kinds = map[string]func(maker) example{
	"quadratic": maker.quadratic, "oblique": maker.oblique, "weighted": maker.weighted, "fuel": maker.fuel, "heading": maker.heading,
	"polar": maker.polar, "smooth": maker.smooth, "wavy": maker.wavy, "bumpy": maker.bumpy, "game": maker.game,
}

func TestRandomHamiltoniansAgreeWithBruteForce(t *testing.T) {
	for name, kind := range kinds {
		for seed := range uint64(*exampleCount) {
			e := kind(maker{rand.New(rand.NewPCG(seed, 2))})
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				t.Parallel()
				t.Logf("%#v", e)
				if methods := Analyse(e.problem(t, Auto)).Methods(); name == "quadratic" && e.balls == nil && strings.Contains(methods, search) {
					t.Errorf("minimised by %s", methods)
				}
				e.agreesWithBruteForce(t, Auto, randomSites(seed, *siteCount/4))
			})
		}
	}
}

func TestAnyOfTheTiedControlsAttainsTheMinimum(t *testing.T) {
	for seed := range uint64(*exampleCount / 2) {
		p, sites := maker{rand.New(rand.NewPCG(seed, 4))}.quadratic().problem(t, Auto), randomSites(seed, 8)
		p.AnyTie = true
		least, controls := minimise(p, sites)
		o := newOracle(p)
		for i, s := range sites {
			if o.site = s; !math.IsNaN(least[i]) && !(math.Abs(o.attained(controls[i])-least[i]) < 3e-8) {
				t.Errorf("seed %d, site %d: H(%v) = %g, and the minimum is %g", seed, i, controls[i], o.attained(controls[i]), least[i])
			}
		}
	}
}

func sameBits(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func TestANodeDoesNotDependOnItsRow(t *testing.T) {
	sites := randomSites(5, 11)
	for _, e := range examples {
		if e.maximise != "" && strings.Contains(e.methods, search) && len(e.ranges) > 2 {
			continue // slow, and made of the same parts as the others
		}
		p := e.problem(t, Auto)
		least, controls := minimise(p, sites)
		for _, part := range [][2]int{{3, 4}, {7, 10}} {
			alone, aloneControls := minimise(p, sites[part[0]:part[1]])
			for i := range alone {
				if n := part[0] + i; !sameBits(alone[i], least[n]) || !slices.EqualFunc(aloneControls[i], controls[n], sameBits) {
					t.Errorf("%v: node %d has %v at %v in a long row, and %v at %v in a short one", e, n, least[n], controls[n], alone[i], aloneControls[i])
				}
			}
		}
	}
}
