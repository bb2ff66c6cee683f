package studies

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// independent holds the errors of some examples, from an independent solver.
type independent map[string]struct {
	H           []record.Number
	Errors      map[string][]record.Number
	OrderRange  map[string][2]record.Number `json:"order_range"`
	FinestBelow map[string]record.Number    `json:"finest_error_below"`
}

func readIndependent(t *testing.T, name string) (all independent) {
	text, err := os.ReadFile("testdata/" + name + ".json")
	must(t, err)
	must(t, json.Unmarshal(text, &all))
	return all
}

// coarse keeps the study's first rows.
func coarse(s *Study, rows int) *Study {
	if s.Reference.Successive {
		rows++
	}
	m := &s.Meshes
	m.Dx, m.Cells, m.AxisCells = m.Dx[:min(rows, len(m.Dx))], m.Cells[:min(rows, len(m.Cells))], m.AxisCells[:min(rows, len(m.AxisCells))]
	s.Expect = nil
	return s
}

func TestEveryKindOfEquationAndSchemeMatchesAnIndependentSolver(t *testing.T) {
	for file, count := range map[string]int{"equations": 17, "schemes": 2} {
		expected := readIndependent(t, file)
		if len(expected) != count {
			t.Fatalf("there are figures for %d %s", len(expected), file)
		}
		for name, want := range expected {
			t.Run(name, func(t *testing.T) {
				s := load(t, name)
				if want.Errors != nil {
					s = coarse(s, 2)
				}
				got := run(t, Options{}, s)[0]
				if got.Failure != "" || want.H != nil && !slices.EqualFunc(got.H, want.H[:len(got.H)], same) {
					t.Fatalf("h = %v, failure %q", got.H, got.Failure)
				}
				for e, figures := range want.Errors {
					tolerance := 1e-5
					if strings.HasPrefix(e, "A") || name == "weno-z" {
						tolerance = 1e-3
					} else if s.Problem.Stationary() {
						tolerance = 1e-4
					}
					if !slices.EqualFunc(column(got, e), figures[:len(got.H)], func(a, b record.Number) bool { return near(a/b, 1, tolerance) }) {
						t.Errorf("%s: got %.10g, want %.10g", e, column(got, e), figures)
					}
				}
				for e, limits := range want.OrderRange {
					if order, finest := orderOf(got, e).Order, column(got, e)[len(got.H)-1]; !(limits[0] <= order && order <= limits[1] && finest < want.FinestBelow[e]) {
						t.Errorf("%s: the order is %g, and the finest error %g", e, order, finest)
					}
				}
				for _, w := range got.NamedWarnings {
					if !w.Allowed {
						t.Error("a right study is warned of:", w)
					}
				}
			})
		}
	}
}

func TestEveryKindOfEquationResumesWithTheSameBits(t *testing.T) {
	for _, name := range []string{"reach-avoid", "merton", "burgers-weno", "upwind3", "time-step"} {
		options := Options{Threads: 1, Dir: t.TempDir(), Resume: true}
		s := coarse(load(t, name), 1)
		want, p := run(t, Options{}, s)[0], plan(t, options, s)
		interruptions := -1
		for j := p.jobs[0]; !j.Done && interruptions < 1000; interruptions++ {
			interrupt(t, p, j, 30+interruptions)
		}
		if got := run(t, options, s)[0]; interruptions < 1 || !reflect.DeepEqual(got.Errors, want.Errors) || !strings.Contains(strings.Join(got.Notes, ""), "saved work") {
			t.Errorf("%s, after %d interruptions: %v, want %v; notes %q", name, interruptions, got.Errors, want.Errors, got.Notes)
		}
	}
}

func TestTheDefaultStepWithDiffusionFallsAsHSquared(t *testing.T) {
	s := variant(t, small, "dt_per_dx = 0.5", "", `dynamics = "a"`, `dynamics = "a"`+"\ndiffusion = '0.05*(2 + a)'", smallExact, "successive = true")
	got := run(t, Options{}, s)[0]
	// The coarsest mesh has Σ = 1/0.1 + 2·0.15/0.1² = 40, and so takes 80 steps.
	if got.Meshes[0].Steps != 80 || got.Meshes[1].Steps != 320 || strings.Contains(strings.Join(got.Warnings, ""), "nested") {
		t.Errorf("got %+v, %q", got.Meshes, got.Warnings)
	}
}

func TestAListOfStepsMayHaveAFineReference(t *testing.T) {
	got := run(t, Options{}, variant(t, small, "0.1, 0.05, 0.025", "0.1", "dt_per_dx = 0.5", "dt = [0.01, 0.04, 0.02]", smallExact, "dt = 0.00125"))[0]
	if !slices.Equal(got.H, []record.Number{0.04, 0.02, 0.01}) || !got.RefinesDt || !near(orderOf(got, "V.L2").Corrected, 1, 0.03) {
		t.Errorf("h = %v, with the orders %+v", got.H, got.Orders)
	}
}

func TestTheGoFieldsMeanWhatTheKeysDo(t *testing.T) {
	formula := func(text string) solver.Function {
		f, err := solver.Formula(text)
		must(t, err)
		return f
	}
	s := &Study{Name: "go", Errors: []string{"V.L1"}, Reference: Reference{AxisCells: [6]int{32, 16}},
		Meshes: Meshes{AxisCells: [][]int{{16, 8}, {8, 4}}, DtOf: func(h float64) float64 { return h * h / 4 }},
		Problem: solver.Problem{
			Horizon: 0.5, Running: formula("a^2"), Terminal: formula("x*y"), Discount: formula("1"), AtLeast: formula("-0.2"),
			Controls: []solver.Control{{Name: "a", Values: []float64{-1, 1}, Maximise: true}},
			States: []solver.State{
				{Name: "x", Min: -1, Max: 1, Boundary: solver.Dirichlet, UpperBoundary: solver.Neumann, BoundaryValue: formula("-y"), Dynamics: formula("a")},
				{Name: "y", Min: -1, Max: 1, Boundary: solver.Extrapolate, Dynamics: formula("-y"), Diffusion: formula("0.01")},
			},
		}}
	s.Measure.Where, s.Measure.When = formula("x < 0.6"), "last"
	got := run(t, Options{}, s, variant(t, `horizon = 0.5
errors = "V.L1"
state = [{name = "x", range = [-1, 1], boundary = ["dirichlet", "neumann"], boundary_value = "-y", dynamics = "a"},
  {name = "y", range = [-1, 1], boundary = "extrapolate", dynamics = "-y", diffusion = 0.01}]
control = {name = "a", values = [-1, 1], goal = "max"}
cost = {running = "a^2", terminal = "x*y", discount = 1}
bounds.at_least = -0.2
measure = {where = "x < 0.6", when = "last"}
mesh = {cells = [[8, 4], [16, 8]], dt = "h^2/4"}
reference.cells = [32, 16]`))
	if !reflect.DeepEqual(got[0].Errors, got[1].Errors) || !(column(got[0], "V.L1")[1] > 0) || !reflect.DeepEqual(got[0].Problem, got[1].Problem) {
		t.Errorf("got %v and %v, stated as\n%q\n%q", got[0].Errors, got[1].Errors, got[0].Problem, got[1].Problem)
	}
}

func TestMistakesInAnEquationGetTheirKeyAndACure(t *testing.T) {
	const state, control, cost, mesh = `dynamics = "a"`, "[-1, 1]\n\n[cost]", `terminal = "0"`, "dt_per_dx = 0.5"
	stationary := strings.NewReplacer("horizon = 1", `horizon = "inf"`, smallExact, "successive = true", cost, "discount = 1").Replace(small)
	forwards := load(t, "nonconvex").file.Source.Text
	method := small + "[[method]]\nname = 'mine'\nminus = '(V[0] - V[-1])/dx'\n"
	for _, c := range [][4]string{
		{small, control, "[-1, 1]\ngoal = 'maxi'\n[cost]", `:16: control.goal: unknown goal "maxi"; did you mean "max"?`},
		{small, control, "[-1, 1]\n[[ball]]\ncontrols = ['b']\nradius = 1\n[cost]", `:17: ball.controls: there is no control "b"`},
		{small, control, "[-1, 1]\n[[ball]]\ncontrols = ['a']\n[cost]", ":16: ball.radius: this key is missing"},
		{small, control, "[0.5, 1]\n[[ball]]\ncontrols = ['a']\nradius = 0.1\n[cost]", ":16: ball: "},
		{small, state, state + "\ndiffusion = 'x'", ":12: state.diffusion: "},
		{small, state, state + "\ndiffusion = 1", `mesh.dt_per_dx: the CFL number at h = 0.025 is 40.5, and above 1 the scheme is unstable; with diffusion`},
		{small, state, state + "\nboundary_value = 1", ":12: state.boundary_value: x has no dirichlet end"},
		{stationary, "neumann", "dirichlet", ":7: state.boundary_value: the dirichlet end of x has nothing"},
		{small, `"neumann"`, `["periodic", "neumann"]`, ":10: state.boundary: "},
		{small, `"neumann"`, `["exact", "neumann", "exact"]`, ":10: state.boundary: it lists 3"},
		{small, `"neumann"` + "\n" + state, "'constrained'\ndynamics = '2 + a'", "x = 1"},
		{small, cost, cost + "\ndiscount = -1", ":20: cost.discount falls to -1"},
		{small, cost, cost + "\ndiscount = 'a'", ":20: cost.discount: it depends on the control a"},
		{small, cost, cost + "\nexit = 'x > t'", ":20: cost.exit: it depends on the time t"},
		{small, cost, "initial = 0", ":19: cost.initial: only an equation with a hamiltonian"},
		{small, cost, cost + "\nat_most = 1", `:20: cost: unknown key "at_most"; move it under [bounds]`},
		{small, "horizon = 1", "horizon = 1\nhamiltonian = 'p_x'", "takes the place of the dynamics"},
		{small, "horizon = 1", "horizon = inf", `:26: reference.value: with horizon = "inf" there is no T`},
		{stationary, "r * (x", "t * (x", `:18: cost.running depends on the time t`},
		{stationary, "discount = 1", "exit = 'x > 0'", ":17: cost.terminal: this key is missing"},
		{forwards, "initial =", "terminal = 0\ninitial =", "cost.terminal: initial is given too"},
		{forwards, "p_x + 1", "p_y + 1", `hamiltonian: unknown name "p_y", which is no state, control or [let]; did you mean "p_x"?`},
		{forwards, "[[state]]", "[let]\np_x = 1\n[[state]]", "also defines p_x; give that one a new name"},
		{forwards, `"V.L1"`, `"A.L1"`, "errors: A.L1 needs a control, and an equation with a hamiltonian has none"},
		{forwards, "initial =", "discount = 1 #", "cost.terminal: this key is missing; add it, as in terminal = \"0\", or give initial"},
		{strings.Replace(forwards, "p_x + 1", "q", 1), "[[state]]", "[let]\nq = 'p_x'\n[[state]]", "let.q: in hamiltonian, v is the solution and p_NAME its slope along a state, but not under [let]"},
		{small, cost, cost + "\ndiffusion = 1", `:20: cost: unknown key "diffusion"; move it under [[state]]`},
		{small, "r = 0.5", "r = 0.5\nallow = ['seam']", ":6: let.allow: under [let] this has no effect; move it to the top"},
		{small, mesh, mesh + "\ndt = 0.01", ":24: mesh.dt: the time step is given twice"},
		{small, mesh, "dt = [0.01, 0.005]", ":23: mesh.dt: a list of time steps goes beside one mesh"},
		{small, mesh, "dt = 'h - 0.05'", ":23: mesh.dt: it is 0 at h = 0.05"},
		{small, mesh, "dt = 'h*x'", ":23: mesh.dt: it depends on the state x"},
		{small, mesh, "dt = 0.05", ":23: mesh.dt: the CFL number at h = 0.025 is 2, and above 1 the scheme is unstable; make dt at most 0.025"},
		{strings.Replace(small, "r = 0.5", "r = 0.5\nh = 1", 1), mesh, "dt = 'h/2'", ":24: mesh.dt: in dt, h is the mesh size, and line 6 also defines h"},
		{small, "dx = [0.1, 0.05, 0.025]", "cells = [[10, 10], [20, 20]]", ":22: mesh.cells: the mesh [10 10] has 2 counts for 1 state(s)"},
		{small, smallExact, "cells = [100, 200]", ":26: reference.cells: the reference is one mesh"},
		{small, mesh, mesh + "\n[measure]\nwhere = 'x > 2'", ":25: measure.where: "},
		{small, mesh, mesh + "\n[measure]\nwhen = 'first'", `:25: measure.when: unknown choice of levels "first"`},
		{small, "horizon = 1", "horizon = 1\nallow = ['seem']", `:3: allow: unknown warning "seem"; did you mean "seam"?`},
		{method, "V[-1])/dx", "V[-2])/dx", ":29: method.minus: "},
		{method, "dx'", "dx'\nplus = 'V[1] - V[0]'", ":30: method.plus: "},
		{method, "dx'", "dx + x'", ":29: method.minus: it depends on the state x"},
		{method, "dx'", "dx'\ntime = 'rk5'", `:30: method.time: unknown time integrator "rk5"; did you mean "rk4"?`},
		{method, "dx'", "dx'\n[method.let]\nd = 'e'\ne = 'd'", ":32: method.let.e: there is a cycle"},
		{method, "'mine'", "'WENO5'", `:28: method.name: there is a scheme named "WENO5" already`},
		{method, "horizon = 1", "horizon = 1\nscheme = 'mien'", `:3: scheme: unknown scheme "mien"; did you mean "mine"?`},
	} {
		s, err := edited(t, c[0], c[1], c[2])
		if err == nil {
			_, err = Prepare([]*Study{s}, Options{})
		}
		if _, placed := errors.AsType[*InputError](err); !placed || !strings.HasPrefix(err.Error(), "s.toml") || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("%.40q: got %v, want %q", c[2], err, c[3])
		}
	}
}

// The finest mesh has the largest CFL number, but with Δt = c·h² the coarsest limits c.
func TestTheStepThatARefusalNamesIsStableOnEveryMesh(t *testing.T) {
	number := regexp.MustCompile(`(?:dt = "|dt_per_dx = |at most |multiply it by )([0-9.]+)`)
	for _, c := range [][3]string{
		{"0", "dt_per_dx = 3.3", "dt_per_dx = %s"}, {"0.001", "dt_per_dx = 3.3", "dt = '%s*h^2'"},
		{"0.001", "dt = 0.07", "dt = %s"}, {"0.001", "dt = '7*h^1.5'", "dt = '%s*7*h^1.5'"},
	} {
		with := func(step string) *Study {
			return variant(t, small, `dynamics = "a"`, "dynamics = 'a'\ndiffusion = "+c[0], "dt_per_dx = 0.5", step)
		}
		_, err := Prepare([]*Study{with(c[1])}, Options{})
		if !errors.Is(err, solver.ErrUnstable) {
			t.Fatalf("%s: got %v", c[1], err)
		}
		worst := 0.0
		for _, j := range plan(t, Options{}, with(fmt.Sprintf(c[2], number.FindStringSubmatch(err.Error())[1]))).jobs {
			worst = max(worst, j.Work.(*work.Stream).Members[0].CFL)
		}
		if worst < 0.85 {
			t.Errorf("%v: that gives the CFL number %g", err, worst)
		}
	}
}

func TestEachSchemeIsHeldToTheCFLLimitOnItsOwnMeshesOnly(t *testing.T) {
	s := variant(t, small, "horizon", "scheme = 'semi-lagrangian'\nhorizon", "0.1, 0.05, 0.025", "0.1", "dt_per_dx = 0.5", "dt = [0.5, 0.25]", smallExact, "dt = 0.03125\nscheme = 'upwind'")
	if got := run(t, Options{}, s)[0]; got.Meshes[1].CFL != 2.5 || !(column(got, "V.L2")[1] < column(got, "V.L2")[0]) {
		t.Errorf("got %+v, with the errors %v", got.Meshes, got.Errors)
	}
}

func TestOneMeshMayHaveACountForEachAxis(t *testing.T) {
	p, err := PrepareSolve(variant(t, plane), Solve{AxisCells: []int{8, 4}, Keep: true}, Options{})
	must(t, err)
	_, err = p.Run(t.Context())
	if grid, _ := p.Solution(); err != nil || !slices.Equal(grid.Nodes, []int{9, 5}) {
		t.Errorf("got the nodes %v, and %v", grid.Nodes, err)
	}
}

func TestAMistakeThatShowsOnlyWhileSolvingIsStillBadInput(t *testing.T) {
	stationary := []string{"horizon = 1", "horizon = 'inf'", smallExact, "successive = true"}
	for want, s := range map[string]*Study{
		"cost.discount: the stationary problem has several": variant(t, small, stationary...),
		"cost.discount: V has no finite value":              variant(t, small, append(stationary, "r * (", "1 + (")...),
		"cost.running is +Inf":                              variant(t, small, "a^2)", "a^2 + 1/x)"),
	} {
		p := plan(t, Options{}, s)
		results, err := p.Run(t.Context())
		must(t, err)
		_, isInput := errors.AsType[*InputError](p.Failures())
		got := results.Studies[0]
		if !strings.Contains(got.Failure, want) || isInput == errors.Is(p.Failures(), solver.ErrNotFinite) || slices.ContainsFunc(column(got, "V.L2"), record.Number.Exists) {
			t.Errorf("want %q; got %v, and the errors %v", want, p.Failures(), got.Errors)
		}
	}
}

func TestNoNameBecomesReserved(t *testing.T) {
	want := run(t, Options{}, variant(t, small))[0]
	got := run(t, Options{}, variant(t, small, "horizon = 1", "horizon = 'inf'", "r = 0.5", "inf = 1\nr = 'h*v*p_x*erf*dx'\nh = 0.5\nv = 1\np_x = 1\nerf = 1\ndx = 1"))[0]
	if !reflect.DeepEqual(got.Errors, want.Errors) {
		t.Errorf("got %v, want %v", got.Errors, want.Errors)
	}
}
