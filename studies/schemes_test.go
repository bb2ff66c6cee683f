package studies

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/solver"
)

const transport = `horizon = 1
let.c = 1
state = {name = "x", range = [-1, 1], boundary = "periodic", dynamics = "1"}
control = {name = "a", values = 0}
cost = {running = "0", terminal = "sin(pi*x)"}
mesh = {cells = [20, 40, 80], dt_per_dx = 0.5}
reference.value = "sin(pi*(x + T - t))"
method = [{name = "downwind", minus = "(V[1] - V[0]) / dx"}, {name = "blend", minus = "c*back + (1 - c)*(V[1] - V[-1]) / (2*dx)", time = "ssp2", let.back = "(V[0] - V[-1]) / dx"}]
`

const transportExact = `reference.value = "sin(pi*(x + T - t))"`

// laxWendroff solves transport, and calls trouble before each step.
type laxWendroff struct {
	trouble        func(level int) error
	courant        float64
	troubleAtStart bool
}

func (laxWendroff) Name() string { return "lax-wendroff" }

func (m laxWendroff) Start(_ solver.Problem, g solver.Grid) (solver.Stepper, error) {
	if m.courant = g.Dt / g.Dx[0]; m.troubleAtStart {
		return nil, m.trouble(g.Steps)
	}
	return m, nil
}

func (m laxWendroff) Step(_ context.Context, earlier, later []float64, level int) error {
	for i, v := range later {
		left, right := later[(i+len(later)-1)%len(later)], later[(i+1)%len(later)]
		earlier[i] = v + m.courant*(right-left)/2 + m.courant*m.courant*(right-2*v+left)/2
	}
	if m.trouble != nil {
		return m.trouble(level)
	}
	return nil
}

func TestAGoMethodRunsBesideOursAndIsNeverSaved(t *testing.T) {
	s := variant(t, transport)
	s.Method = laxWendroff{}
	options := Options{Schemes: []solver.Scheme{solver.Upwind}, Dir: t.TempDir(), Resume: true}
	run(t, options, s)
	got := run(t, options, s)
	if got[0].Scheme != "lax-wendroff" || !near(orderOf(got[0], "V.L2").Order, 2, 0.05) || !near(orderOf(got[1], "V.L2").Order, 1, 0.1) ||
		strings.Contains(strings.Join(got[0].Notes, ""), "saved") || !strings.Contains(strings.Join(got[1].Notes, ""), "3 of 3") {
		t.Errorf("got %+v", got)
	}
}

func TestWhatAMethodCannotGiveIsRefusedByName(t *testing.T) {
	for want, change := range map[string]string{"A.L1 needs": "errors = 'A.L1'", "Dplus.L2 needs": "errors = 'Dplus.L2'", "a path follows": "plot.from = 0"} {
		s := variant(t, transport, "let.c", change+"\nlet.c")
		s.Method = laxWendroff{}
		if _, err := Prepare([]*Study{s}, Options{}); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "lax-wendroff") {
			t.Errorf("%s: got %v", change, err)
		}
	}
}

func TestAFaultySchemeFailsAlone(t *testing.T) {
	broken := errors.New("broken")
	for _, reference := range []string{transportExact, "reference = {cells = 320, scheme = 'eno2'}"} {
		s := variant(t, transport, transportExact, reference, "let.c", "errors = 'V.L2'\nlet.c")
		want := run(t, Options{}, s)[0]
		for word, trouble := range map[string]func(int) error{"broken": func(int) error { return broken }, "panic": func(int) error { panic("oh") }} {
			s.Method = laxWendroff{trouble: trouble}
			p := plan(t, Options{Schemes: []solver.Scheme{solver.Upwind, "downwind"}}, s)
			results, err := p.Run(t.Context())
			must(t, err)
			got := results.Studies
			if !strings.Contains(got[0].Failure, word) || got[1].Failure != "" || !reflect.DeepEqual(got[1].Errors, want.Errors) || !strings.Contains(got[2].Failure, "unstable") {
				t.Errorf("%s: the failures are %q, %q and %q", reference, got[0].Failure, got[1].Failure, got[2].Failure)
			}
			failed, ok := errors.AsType[*RunError](p.Failures())
			if !ok || failed.Scheme != "lax-wendroff" || errors.Is(failed, broken) != (word == "broken") || !errors.Is(p.Failures(), solver.ErrUnstable) {
				t.Errorf("%s: the causes are %v", reference, p.Failures())
			}
		}
	}
}

func TestAMethodThatCannotStartFailsAlone(t *testing.T) {
	for word, trouble := range map[string]func(int) error{"broken": func(int) error { return errors.New("broken") }, "panic": func(int) error { panic("oh") }} {
		s := variant(t, transport)
		s.Method = laxWendroff{trouble: trouble, troubleAtStart: true}
		if got := run(t, Options{Schemes: []solver.Scheme{solver.Upwind}, TargetError: 0.1}, s); !strings.Contains(got[0].Failure, word) || got[1].Failure != "" {
			t.Errorf("the failures are %q and %q", got[0].Failure, got[1].Failure)
		}
	}
}

func TestSlurmRefusesWhatAWorkerCouldNotReadFromTheFile(t *testing.T) {
	changed, own := variant(t, transport), variant(t, transport)
	changed.Problem.Horizon, own.Method = 2, laxWendroff{}
	for _, s := range []*Study{changed, own} {
		if p := plan(t, Options{}, s); p.jobs[0].Describe != nil {
			t.Errorf("a worker would solve the file's study in place of %+v", s)
		}
	}
}

func TestAStepPastTheLimitIsBothBadInputAndUnstable(t *testing.T) {
	_, err := Prepare([]*Study{variant(t, transport, "0.5}", "2}")}, Options{})
	input, isInput := errors.AsType[*InputError](err)
	if step, isStep := errors.AsType[*solver.StepError](err); !isInput || !isStep || input.Line != 6 || math.Abs(step.CFL-2) > 1e-9 {
		t.Errorf("got %v", err)
	}
}

// A blend of backward and central differences has order 1, unless it is all central.
func TestAMethodOfTheFileIsSweptAndServesAsAReference(t *testing.T) {
	swept, err := variant(t, transport, "let.c", "scheme = 'blend'\nlet.c").Sweep("c", []string{"1", "0"})
	must(t, err)
	got := run(t, Options{}, swept...)
	if !near(orderOf(got[0], "V.L2").Order, 1, 0.15) || !near(orderOf(got[1], "V.L2").Order, 2, 0.05) {
		t.Errorf("got %+v and %+v", got[0].Orders, got[1].Orders)
	}
	fine := run(t, Options{}, variant(t, transport, "let.c = 1", "let.c = 0", transportExact, "reference = {cells = 640, scheme = 'blend'}"))[0]
	exact := run(t, Options{}, variant(t, transport))[0]
	if !near(column(fine, "V.L2")[2]/column(exact, "V.L2")[2], 1, 1e-3) || fine.ReferenceHigherOrder {
		t.Errorf("got %v, want %v", fine.Errors, exact.Errors)
	}
}

func TestALongSweepKeepsThreeValuesSnapshotsAndResumesAll(t *testing.T) {
	options := Options{Dir: t.TempDir(), Resume: true}
	for _, c := range []struct {
		values string
		drawn  []int
		reused int
	}{{"1 2 3 4 5 6", []int{0, 3, 5}, 0}, {"1 2 3 4 5 6 7 8", []int{0, 4, 7}, 6}} {
		swept, err := variant(t, small, smallExact, "successive = true").Sweep("r", strings.Fields(c.values))
		must(t, err)
		for i, got := range run(t, options, swept...) {
			if (got.Snapshots != nil) != slices.Contains(c.drawn, i) || strings.Contains(strings.Join(got.Notes, ""), "saved work") != (i < c.reused) {
				t.Errorf("value %d of %s: snapshots %t, notes %q", i+1, c.values, got.Snapshots != nil, got.Notes)
			}
		}
	}
}
