package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/advice"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// plainNeighbour states the table of boundaries.
func plainNeighbour(p Problem, g Grid, v []float64, offset, k, side int, t float64) float64 {
	lattice := g.layout.Lattice(nil)
	node, stride, n := lattice.Node(offset), lattice[k:].Size()/g.Nodes[k], g.Nodes[k]
	if i := node[k] + side; 0 <= i && i < n {
		return v[offset+side*stride]
	}
	switch p.States[k].Boundary {
	case Periodic, Wrap:
		return v[offset-side*(n-1)*stride]
	case Neumann:
		return v[offset]
	case Extrapolate:
		return 2*v[offset] - v[offset-side*stride]
	}
	x := lattice.Point(node)
	x[k] += float64(side) * g.Dx[k]
	return p.Exact.Value.At(x, nil, t)
}

// separableArgmin minimises one control at a time. H is a parabola between 0, the ends and the zeros of f.
func separableArgmin(controls []Control, f func([]float64) []float64) func(func([]float64) float64) []float64 {
	return func(hamiltonian func([]float64) float64) []float64 {
		a := make([]float64, len(controls))
		for j, c := range controls {
			with := func(value float64) []float64 { a[j] = value; return a }
			kinks, atZero := []float64{c.Min, c.Max, 0}, f(with(0))
			for k, atOne := range f(with(1)) {
				kinks = append(kinks, atZero[k]/(atZero[k]-atOne))
			}
			kinks = slices.DeleteFunc(kinks, func(at float64) bool { return !(c.Min <= at && at <= c.Max) })
			slices.Sort(kinks)
			candidates := slices.Clone(kinks)
			for i := range kinks[1:] {
				middle, half := (kinks[i]+kinks[i+1])/2, (kinks[i+1]-kinks[i])/2
				below, at, above := hamiltonian(with(middle-half)), hamiltonian(with(middle)), hamiltonian(with(middle+half))
				if vertex := (below - above) / (below - 2*at + above) / 2; math.Abs(vertex) < 1 {
					candidates = append(candidates, middle+half*vertex)
				}
			}
			best := candidates[0]
			for _, candidate := range candidates {
				if hamiltonian(with(candidate)) < hamiltonian(with(best)) {
					best = candidate
				}
			}
			with(best)
		}
		return a
	}
}

func plainSolve(p Problem, g Grid, steps int) (v []float64) {
	lattice := g.layout.Lattice(nil)
	for i := range lattice.Size() {
		v = append(v, p.Terminal.At(lattice.Point(lattice.Node(i)), nil, p.Horizon))
	}
	for level := g.Steps; level > g.Steps-steps; level-- {
		t, earlier := g.Time(level), make([]float64, len(v))
		for i := range v {
			x := lattice.Point(lattice.Node(i))
			var left, right []float64
			for k := range x {
				left, right = append(left, plainNeighbour(p, g, v, i, k, -1, t)), append(right, plainNeighbour(p, g, v, i, k, 1, t))
			}
			f := func(a []float64) (velocity []float64) {
				for _, s := range p.States {
					velocity = append(velocity, s.Dynamics.At(x, a, t))
				}
				return velocity
			}
			earlier[i], _ = UpwindStep(v[i], left, right, g.Dx, g.Dt, f, func(a []float64) float64 { return p.Running.At(x, a, t) }, separableArgmin(p.Controls, f))
		}
		v = earlier
	}
	return v
}

// randomSeparable draws from the whole family, with any boundary on each axis.
func randomSeparable(t *testing.T, random *rand.Rand, axes int) Problem {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	state := func() string { return pick(strings.Fields("x y z w")[:axes]...) }
	var dynamics []string
	running, terminal := pick("0", "x^2", "sin(3*t + "+state()+")"), "0"
	for k, j := range random.Perm(axes) {
		a := "abcd"[j : j+1]
		dynamics = append(dynamics, pick(a, a, "-0.7*"+a, state()+"*"+a, "cos(t + "+state()+")/2 + "+a+"/2", state()+"/2 + "+state()+"*"+a+"/2", state()))
		running += " + " + pick(a+"^2", "0.3*abs("+a+")", a+"^2/4 + abs("+a+")/8", "(1 + t*"+state()+"^2)*"+a+"^2 + "+a, state()+"*"+a+"^2 + "+state()+"*abs("+a+")")
		terminal += fmt.Sprintf(" + sin(%d*%s + %s)", 1+random.IntN(5), "xyzw"[k:k+1], state())
	}
	p := sketch{strings.Join(dynamics, ";"), running, terminal, terminal + " + t - 1", Wrap}.problem(t)
	for k := range p.States {
		p.States[k].Boundary = Boundaries()[random.IntN(5)]
	}
	for j := range p.Controls {
		if random.IntN(4) == 0 {
			p.Controls[j].Min = 1.5*random.Float64() - 1
		}
	}
	return p
}

func TestEveryPathAgreesWithThePlainScheme(t *testing.T) {
	defer kernel.Use(kernel.Use(kernel.Go))
	for seed := range seeds(48) {
		random, axes := rand.New(rand.NewPCG(seed, 0)), 1+int(seed%4)
		p, mesh := randomSeparable(t, random, axes), Mesh{Steps: 60}
		for range axes {
			mesh.Cells = append(mesh.Cells, 1+random.IntN([]int{60, 18, 7, 3}[axes-1]))
		}
		const steps = 6
		want := plainSolve(p, p.Grid(mesh), steps)
		for _, set := range kernel.Available() {
			kernel.Use(set)
			for _, depth := range []int{1, 3} {
				s := start(t, p, mesh, Settings{})
				forceTiles(s, depth, [3]int{5, 3, 8})
				must(t, s.StepTo(t.Context(), mesh.Steps-steps))
				if off := gap(s.Value(), want); !(off < 1e-12) {
					t.Fatalf("seed %d, %v, depth %d: off by %g", seed, set, depth, off)
				}
			}
		}
	}
}

func forceTiles(s *Solver, depth int, most [3]int) {
	if tiles := s.stepper.(*rowStepper).Tiles; tiles != nil {
		tiles.Cut(depth, most)
		s.watch = advice.NewWatch(&equation.Equation{}, s.grid.layout, nil, 0) // one with no edges, which ends no pass early
	}
}

func TestTilesAndThreadsChangeNoBit(t *testing.T) {
	for seed := range seeds(72) {
		random, axes := rand.New(rand.NewPCG(seed, 1)), 1+int(seed%3)
		p, mesh := randomSeparable(t, random, axes), Mesh{Steps: 4000}
		for k := range axes {
			mesh.Cells = append(mesh.Cells, 1+random.IntN([]int{3000, 60, 14}[axes-1]))
			if k == axes-1 && seed < 3 {
				mesh.Cells[k] = 2100
			}
		}
		scheme, level := []Scheme{Upwind, Upwind, LaxFriedrichs}[random.IntN(3)], mesh.Steps-1-random.IntN(30)
		var values [3][]float64
		for i := range values {
			s := start(t, p, mesh, Settings{Scheme: scheme, Threads: 1 + 2*i})
			if i < 2 {
				forceTiles(s, 1+i*(1+random.IntN(12)), [3]int{1 + random.IntN(40), 1 + random.IntN(16), 1 + random.IntN(2*mesh.Cells[axes-1])})
			}
			must(t, s.StepTo(t.Context(), level))
			if values[i] = s.Value(); !slices.Equal(values[i], values[0]) {
				t.Fatalf("seed %d: off by %g", seed, gap(values[i], values[0]))
			}
		}
	}
}

func TestATapReadsWhatAStopOnThatLevelDoes(t *testing.T) {
	for seed := range seeds(24) {
		random, axes := rand.New(rand.NewPCG(seed, 3)), 1+int(seed%3)
		p, settings := randomSeparable(t, random, axes), Settings{Scheme: []Scheme{Upwind, LaxFriedrichs}[seed%2]}
		mesh, selection := cube(p, []int{90, 30, 14}[axes-1], 200), Selection{Control: true, Slopes: true}
		tapped, stopping := start(t, p, mesh, settings), start(t, p, mesh, settings)
		for k := range axes {
			selection.Nodes = append(selection.Nodes, tapped.grid.Spread(k, 4))
		}
		forceTiles(tapped, 7, [3]int{1 + random.IntN(20), 1 + random.IntN(20), 1 + random.IntN(100)})
		probe, err := tapped.Probe(selection)
		if must(t, err); !probe.Tap(3) {
			t.Fatal("the tap was refused")
		}
		for level := 198; level > 170; level -= 3 {
			for !probe.Seek(level) {
				must(t, tapped.Step(t.Context(), 0))
			}
			must(t, stopping.StepTo(t.Context(), level))
			if got, want := readAll(t, probe), sample(t, stopping, selection); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, level %d: got %v, want %v", seed, level, got, want)
			}
		}
	}
}

func TestAProbeOfSomeNodesReadsWhatOneOfAllDoes(t *testing.T) {
	for seed := range uint64(32) { // the semi-Lagrangian scheme, which searches, stops at two axes
		random, axes := rand.New(rand.NewPCG(seed, 2)), 1+int(seed%3)
		p := randomSeparable(t, random, axes)
		s := start(t, p, cube(p, 6, 40), Settings{Scheme: Schemes()[min(seed/6, 5)]})
		must(t, s.StepTo(t.Context(), 37))
		selection := Selection{Control: true, Slopes: true}
		all := sample(t, s, selection)
		for k := range axes {
			selection.Nodes = append(selection.Nodes, random.Perm(s.grid.Nodes[k])[:4])
		}
		some, shape := sample(t, s, selection), s.grid.layout.Lattice(selection.Nodes)
		probe, err := s.Probe(Selection{Nodes: selection.Nodes, Control: true})
		must(t, err)
		if v, a, err := probe.Fields(t.Context()); err != nil || !slices.Equal(v, some.V) || !slices.EqualFunc(a, some.A, slices.Equal) {
			t.Fatalf("seed %d: the fields are %v and %v (%v), want %v", seed, v, a, err, some)
		}
		whole := slices.Concat([][]float64{all.V}, all.A, all.Dplus, all.Dminus)
		for r, row := range slices.Concat([][]float64{some.V}, some.A, some.Dplus, some.Dminus) {
			for i, got := range row {
				offset := 0
				for k := range axes {
					offset += selection.Nodes[k][shape.Node(i)[k]] * s.grid.layout.Strides[k]
				}
				if got != whole[r][offset] {
					t.Fatalf("seed %d, row %d, node %d: got %g, want %g", seed, r, i, got, whole[r][offset])
				}
			}
		}
	}
}
