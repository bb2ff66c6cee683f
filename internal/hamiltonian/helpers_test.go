package hamiltonian

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// An example is a Hamiltonian in the controls a, b, c and d. The states p, q, r, s, u and w are free coefficients.
type example struct {
	dynamics, diffusion, running string // axes are separated by semicolons
	ranges                       []formula.Interval
	values                       [][]float64
	// balls has the radius for the letters of some controls, and maximise has letters too.
	balls    map[string]float64
	maximise string
	inward   [formula.MaxStates]int
	methods  string
}

func (e example) String() string { return e.dynamics + " | " + e.diffusion + " | " + e.running }

func spans(ends ...float64) (ranges []formula.Interval) {
	for pair := range slices.Chunk(ends, 2) {
		ranges = append(ranges, formula.Interval{Lo: pair[0], Hi: pair[1]})
	}
	return ranges
}

func controlsNamed(letters string) (controls formula.Uses) {
	for _, letter := range letters {
		controls |= formula.Control(int(letter - 'a')).Uses
	}
	return controls
}

func (e example) problem(t testing.TB, method Method) Problem {
	t.Helper()
	p := Problem{Method: method, Maximise: controlsNamed(e.maximise), Inward: e.inward, Values: make([][]float64, len(e.ranges))}
	p.Box.Controls = e.ranges
	copy(p.Values, e.values)
	for letters, radius := range e.balls {
		p.Balls = append(p.Balls, Ball{controlsNamed(letters), radius})
	}
	names := formula.Names{"a": formula.Control(0), "b": formula.Control(1), "c": formula.Control(2), "d": formula.Control(3)}
	for k, name := range strings.Fields("p q r s u w") {
		names[name], p.Box.States = formula.State(k), append(p.Box.States, formula.Interval{Lo: -2, Hi: 2})
	}
	parse := func(texts string) (list []*formula.Expr) {
		for text := range strings.FieldsFuncSeq(texts, func(r rune) bool { return r == ';' }) {
			parsed, err := formula.Parse(text, names)
			if err != nil {
				t.Fatal(err)
			}
			list = append(list, parsed)
		}
		return list
	}
	p.Running, p.Dynamics, p.Diffusion = parse(e.running)[0], parse(e.dynamics), parse(e.diffusion)
	return p
}

// A site is the coefficients and the derivatives of V at one node.
type site struct{ x, minus, plus, bend []float64 }

// randomSites favours zeros and tiny numbers, where kinks meet and wells are narrow.
// Some sites have D⁻V = D⁺V, as under Lax–Friedrichs.
func randomSites(seed uint64, count int) (sites []site) {
	random := rand.New(rand.NewPCG(seed, 1))
	draw := func() (numbers []float64) {
		for range formula.MaxStates {
			numbers = append(numbers, (4*random.Float64()-2)*[]float64{0, 1e-3, 1, 1, 1, 1, 1, 1}[random.IntN(8)])
		}
		return numbers
	}
	for i := range count {
		if sites = append(sites, site{draw(), draw(), draw(), draw()}); i%5 == 1 {
			sites[i].plus = sites[i].minus
		}
	}
	return sites
}

const testDt = 0.25

var testDx = []float64{0.5, 0.3, 1, 1, 1, 1}

func rowOf(sites []site, coefficients []*formula.Expr) *Row {
	row := &Row{Centre: make([]float64, len(sites)), Coefficients: make([][]float64, len(coefficients))}
	for _, s := range sites {
		for k := range s.minus {
			row.Left[k], row.Right[k] = append(row.Left[k], -s.minus[k]*testDx[k]), append(row.Right[k], s.plus[k]*testDx[k])
		}
		for k, bend := range s.bend {
			row.Bend[k] = append(row.Bend[k], bend*testDx[k]*testDx[k])
		}
	}
	tape := formula.Compile(formula.IsVariable, coefficients...)
	machine := tape.NewMachine()
	for i, state := range tape.Leaves {
		for _, s := range sites {
			machine.Leaves[i] = append(machine.Leaves[i], s.x[state.Index()])
		}
	}
	copy(row.Coefficients, machine.Run(len(sites)))
	return row
}

// minimise returns min H and the minimiser at each site.
func minimise(p Problem, sites []site) (least []float64, controls [][]float64) {
	return minimiseBy(Analyse(p), p, sites)
}

func minimiseBy(h *Hamiltonian, p Problem, sites []site) (least []float64, controls [][]float64) {
	minimum, argmin := h.Minimum(testDt, testDx), h.Argmin(testDx)
	least, a := make([]float64, len(sites)), make([][]float64, len(p.Values))
	for j := range a {
		a[j] = make([]float64, len(sites))
	}
	minimum.New()(least, least, rowOf(sites, minimum.Coefficients))
	argmin.New()(a, rowOf(sites, argmin.Coefficients))
	controls = make([][]float64, len(sites))
	for i := range sites {
		least[i] /= testDt
		for j := range a {
			controls[i] = append(controls[i], a[j][i])
		}
	}
	return least, controls
}

// An oracle evaluates H at one site straight from its definition.
type oracle struct {
	Problem
	site
	tape    *formula.Tape
	machine *formula.Machine
}

func newOracle(p Problem) *oracle {
	tape := formula.Compile(formula.IsVariable, slices.Concat([]*formula.Expr{p.Running}, p.Dynamics, p.Diffusion)...)
	return &oracle{Problem: p, tape: tape, machine: tape.NewMachine()}
}

// values gives H for n controls, given as a row or one number for each. It is NaN for one that is not allowed, give or take slack.
func (o *oracle) values(a [][]float64, n int, slack float64) []float64 {
	for i, leaf := range o.tape.Leaves {
		if leaf.Uses&formula.Controls != 0 {
			o.machine.Leaves[i] = a[leaf.Index()]
		} else {
			o.machine.Leaves[i] = o.x[leaf.Index():][:1]
		}
	}
	outputs, h := o.machine.Run(n), make([]float64, n)
	for i := range h {
		h[i] = kernel.At(outputs[0], i)
		for k := range o.Dynamics {
			f := kernel.At(outputs[1+k], i)
			if h[i] += max(f, 0)*o.plus[k] + min(f, 0)*o.minus[k]; f*float64(o.Inward[k]) < -slack {
				h[i] = math.NaN()
			}
		}
		for k, d := range outputs[1+len(o.Dynamics):] {
			h[i] += kernel.At(d, i) * o.bend[k]
		}
		for _, b := range o.Balls {
			room := b.Radius * b.Radius
			for j := range a {
				if b.Controls>>(formula.MaxStates+j)&1 != 0 {
					room -= kernel.At(a[j], i) * kernel.At(a[j], i)
				}
			}
			if room < -slack {
				h[i] = math.NaN()
			}
		}
	}
	return h
}

// attained is H at one control, or NaN if that is not allowed.
func (o *oracle) attained(a []float64) float64 {
	const slack = 1e-11
	for j, limits := range o.Box.Controls {
		if !(limits.Lo-slack <= a[j] && a[j] <= limits.Hi+slack) || o.Values[j] != nil && !slices.Contains(o.Values[j], a[j]) {
			return math.NaN()
		}
	}
	return o.values(slices.Collect(slices.Chunk(a, 1)), 1, slack)[0]
}

// bruteForce bounds the least of sign·H over some controls from above, with the others as in a. It looks at a grid of them,
// and at ever finer grids around the best. It is NaN if it finds none that is allowed.
func (o *oracle) bruteForce(a []float64, free []int, sign float64, values func(a [][]float64, n int) []float64) float64 {
	least, best, box := math.NaN(), slices.Clone(a), slices.Clone(o.Box.Controls)
	cells := []int{1, 600, 40, 12, 6}[len(free)]
	for range 16 {
		grid, n := slices.Collect(slices.Chunk(slices.Clone(a), 1)), 1
		for at, j := range free {
			choices := o.Values[j]
			for i := 0; o.Values[j] == nil && i <= cells; i++ {
				choices = append(choices, box[j].Lo+(box[j].Hi-box[j].Lo)*float64(i)/float64(cells))
			}
			for _, before := range free[:at] {
				grid[before] = slices.Repeat(grid[before], len(choices))
			}
			grid[j] = nil
			for _, choice := range choices {
				grid[j] = append(grid[j], slices.Repeat([]float64{choice}, n)...)
			}
			n *= len(choices)
		}
		for i, h := range values(grid, n) {
			if sign*h < least || math.IsNaN(least) {
				least = sign * h
				for _, j := range free {
					best[j] = grid[j][i]
				}
			}
		}
		for _, j := range free {
			reach := 1.5 * (box[j].Hi - box[j].Lo) / float64(cells)
			box[j] = formula.Interval{Lo: max(best[j]-reach, o.Box.Controls[j].Lo), Hi: min(best[j]+reach, o.Box.Controls[j].Hi)}
		}
		cells = min(cells, []int{1, 15, 9, 7, 6}[len(free)])
	}
	return least
}

// check holds a minimum and its controls to brute force.
func (o *oracle) check(t *testing.T, s site, least float64, a []float64) {
	t.Helper()
	o.site = s
	exactly := func(a [][]float64, n int) []float64 { return o.values(a, n, 0) }
	maximisers := indices(o.Maximise)
	minimisers := indices(controlsNamed("abcd"[:len(a)]) &^ o.Maximise)
	reply := func(a []float64) float64 { return -o.bruteForce(a, maximisers, -1, exactly) }
	start := make([]float64, len(a))
	var bound, beaten float64
	switch {
	case len(maximisers) == 0:
		bound = o.bruteForce(start, minimisers, 1, exactly)
	case len(minimisers) == 0:
		bound, beaten = least, reply(start)-least
	default:
		// Brute force on the replies would flatter the minimisers, so their rivals meet the replies under test.
		bound, beaten = o.bruteForce(start, minimisers, 1, o.replies(minimisers)), reply(a)-least
	}
	if math.IsNaN(least) && math.IsNaN(bound) && (len(maximisers) == 0 || math.IsNaN(reply(start))) {
		return
	}
	// The controls attain the value, so it is no better than can be had. Nor does brute force find better.
	if attained := o.attained(a); !(math.Abs(attained-least) <= 3e-8) || least > bound+1e-9 || beaten > 1e-8 {
		t.Fatalf("method %d at %+v: got %.12g, H(%v) = %.12g, brute force finds %.12g and a reply better by %g", o.Method, s, least, a, attained, bound, beaten)
	}
}

// replies gives the maximum for a grid of the minimisers.
func (o *oracle) replies(minimisers []int) func(a [][]float64, n int) []float64 {
	whole := block{controls: o.Maximise, cost: o.Running}
	for k := range o.Dynamics {
		whole.axes = append(whole.axes, k)
	}
	for k, d := range o.Diffusion {
		whole.cost = formula.Add(whole.cost, formula.Mul(d, bend(k)))
	}
	for _, b := range o.Balls {
		if b.Controls&o.Maximise != 0 {
			whole.balls = append(whole.balls, ball{b.Controls, formula.Const(b.Radius * b.Radius)})
		}
	}
	maximum, b := o.analyse(whole).Minimum(1, testDx), &builder{dx: testDx}
	evaluate, add := b.onRows(formula.Controls, maximum.Coefficients...)(), maximum.New()
	return func(a [][]float64, n int) (most []float64) {
		for from := 0; from < n; from += formula.MaxRow {
			count, part := min(n-from, formula.MaxRow), slices.Clone(a)
			for _, j := range minimisers {
				part[j] = a[j][from : from+count]
			}
			row, h := rowOf(slices.Repeat([]site{o.site}, count), b.coefficients), make([]float64, count)
			row.Coefficients = evaluate(row, part)
			add(h, Zeros, row)
			for i := range h {
				for _, b := range o.Balls {
					length := 0.0
					for _, j := range indices(b.Controls &^ o.Maximise) {
						length = math.Hypot(length, part[j][i])
					}
					if length > b.Radius {
						h[i] = math.NaN()
					}
				}
			}
			most = append(most, h...)
		}
		return most
	}
}

// agreesWithBruteForce checks an example at random sites.
func (e example) agreesWithBruteForce(t *testing.T, method Method, sites []site) {
	t.Helper()
	p := e.problem(t, method)
	least, controls := minimise(p, sites)
	o := newOracle(p)
	for i, s := range sites {
		o.check(t, s, least[i], controls[i])
	}
}
