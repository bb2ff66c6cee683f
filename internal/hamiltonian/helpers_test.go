package hamiltonian

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
)

// An example is a Hamiltonian in the controls a, b and c. The states p, q, r, s, u and w are free coefficients.
type example struct {
	dynamics, running string // the dynamics are separated by semicolons
	ranges            []formula.Interval
	values            [][]float64
	radius            float64
	methods           string
}

func spans(ends ...float64) (ranges []formula.Interval) {
	for pair := range slices.Chunk(ends, 2) {
		ranges = append(ranges, formula.Interval{Lo: pair[0], Hi: pair[1]})
	}
	return ranges
}

func (e example) problem(t testing.TB, method Method) Problem {
	t.Helper()
	p := Problem{Method: method, Radius: e.radius, Values: make([][]float64, len(e.ranges)), Box: formula.Box{Controls: e.ranges}}
	copy(p.Values, e.values)
	names := formula.Names{"a": formula.Control(0), "b": formula.Control(1), "c": formula.Control(2)}
	for k, name := range strings.Fields("p q r s u w") {
		names[name], p.Box.States = formula.State(k), append(p.Box.States, formula.Interval{Lo: -2, Hi: 2})
	}
	for _, text := range strings.Split(e.running+";"+e.dynamics, ";") {
		parsed, err := formula.Parse(text, names)
		if err != nil {
			t.Fatal(err)
		}
		p.Dynamics = append(p.Dynamics, parsed)
	}
	p.Running, p.Dynamics = p.Dynamics[0], p.Dynamics[1:]
	return p
}

// A site is the coefficients and the slopes at one node.
type site struct{ x, minus, plus []float64 }

// randomSites favours zeros and tiny numbers, where kinks meet and wells are narrow.
func randomSites(seed uint64, count int) (sites []site) {
	random := rand.New(rand.NewPCG(seed, 1))
	draw := func() (numbers []float64) {
		for range formula.MaxStates {
			numbers = append(numbers, (4*random.Float64()-2)*[]float64{0, 1e-3, 1, 1, 1, 1, 1, 1}[random.IntN(8)])
		}
		return numbers
	}
	for range count {
		sites = append(sites, site{draw(), draw(), draw()})
	}
	return sites
}

func (s site) h(p Problem, a []float64) float64 {
	h := p.Running.At(s.x, a, 0)
	for k, dynamics := range p.Dynamics {
		f := dynamics.At(s.x, a, 0)
		h += max(f, 0)*s.plus[k] + min(f, 0)*s.minus[k]
	}
	return h
}

const testDt = 0.25

var testDx = []float64{0.5, 0.3, 1, 1, 1, 1}

func rowOf(sites []site, coefficients []*formula.Expr) *Row {
	row := &Row{Centre: make([]float64, len(sites)), Coefficients: make([][]float64, len(coefficients))}
	for _, s := range sites {
		for k := range s.minus {
			row.Left[k], row.Right[k] = append(row.Left[k], -s.minus[k]*testDx[k]), append(row.Right[k], s.plus[k]*testDx[k])
		}
		for i, e := range coefficients {
			if e.Uses != 0 || row.Coefficients[i] == nil {
				row.Coefficients[i] = append(row.Coefficients[i], e.At(s.x, nil, 0))
			}
		}
	}
	return row
}

// minimise returns min H and the minimiser at each site.
func minimise(p Problem, sites []site) (least []float64, controls [][]float64) {
	h := Analyse(p)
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

func allowed(p Problem, a []float64, slack float64) bool {
	room := p.Radius * p.Radius
	for j, limits := range p.Box.Controls {
		if !(limits.Lo-slack <= a[j] && a[j] <= limits.Hi+slack) || p.Values[j] != nil && !slices.Contains(p.Values[j], a[j]) {
			return false
		}
		room -= a[j] * a[j]
	}
	return p.Radius == 0 || room >= -slack
}

// bruteForce looks at a grid of controls, and at ever finer grids around the best. It bounds the minimum from above.
func bruteForce(p Problem, s site) float64 {
	n := len(p.Values)
	least, best, a := math.Inf(1), make([]float64, n), make([]float64, n)
	var visit func(j, cells int, box []formula.Interval)
	visit = func(j, cells int, box []formula.Interval) {
		if j == n {
			if h := s.h(p, a); h < least && allowed(p, a, 0) {
				least = h
				copy(best, a)
			}
			return
		}
		choices := p.Values[j]
		for i := 0; p.Values[j] == nil && i <= cells; i++ {
			choices = append(choices, box[j].Lo+(box[j].Hi-box[j].Lo)*float64(i)/float64(cells))
		}
		for _, a[j] = range choices {
			visit(j+1, cells, box)
		}
	}
	box, cells := slices.Clone(p.Box.Controls), []int{0, 1500, 60, 16}[n]
	for range 20 {
		visit(0, cells, box)
		for j := range box {
			reach := 1.5 * (box[j].Hi - box[j].Lo) / float64(cells)
			box[j] = formula.Interval{Lo: max(best[j]-reach, p.Box.Controls[j].Lo), Hi: min(best[j]+reach, p.Box.Controls[j].Hi)}
		}
		cells = 7
	}
	return least
}
