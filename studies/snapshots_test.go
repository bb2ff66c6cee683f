package studies

import (
	"math"
	"testing"

	"github.com/convstudy/convstudy/record"
)

func snapshotsOf(t *testing.T, s *Study, solve Solve) *record.Snapshots {
	t.Helper()
	p, err := PrepareSolve(s, solve, Options{})
	must(t, err)
	result, err := p.Run(t.Context())
	must(t, err)
	return result.Studies[0].Snapshots
}

// Nothing moves, so V = x + 2y + 4z + 8w on every level.
const still = `horizon = 1
state = [
  {name = "x", range = [0, 1], boundary = "neumann", dynamics = "0"},
  {name = "y", range = [0, 1], boundary = "neumann", dynamics = "0"},
  {name = "z", range = [0, 1], boundary = "neumann", dynamics = "0"},
  {name = "w", range = [0, 1], boundary = "periodic", dynamics = "0"},
]
cost = {running = "0", terminal = "x + 2*y + 4*z + 8*w"}
mesh = {cells = [5, 10], dt_per_dx = 1}
reference = {successive = true}
`

func TestSlicesPassThroughThePathsStartAndSpanTheThirdState(t *testing.T) {
	s := snapshotsOf(t, variant(t, still), Solve{Cells: 5, Plot: Plot{From: []float64{0, 0, 0.98, -0.39}}})
	check := func(s *record.Snapshots, z float64) {
		t.Helper()
		if !near(s.Held[0].Value, record.Number(z), 1e-9) || !near(s.Held[1].Value, 0.6, 1e-9) || math.Abs(float64(s.Frames[0].Value[1])-(0.4+4*z+4.8)) > 0.01 {
			t.Errorf("for z = %g the slice is at %v, and has V = %g", z, s.Held, s.Frames[0].Value[1])
		}
	}
	if check(s, 1); len(s.Slices) != 6 {
		t.Fatalf("there are %d slices", len(s.Slices))
	}
	for i := range s.Slices {
		check(&s.Slices[i], float64(i)/5)
	}
}

func TestNoControlIsDrawnWhereItIsArbitrary(t *testing.T) {
	drawn := func(control record.Field, node int) bool { return record.Number(control[node]).Exists() }
	if share := snapshotsOf(t, load(t, "merton"), Solve{Cells: 10}).Frames[0].Control[0]; drawn(share, 0) || !drawn(share, 1) || drawn(share, 10) {
		t.Errorf("between Dirichlet ends the control is %v", share)
	}
	// At t = 0 the exact V is flat for |x| ≤ 0.5.
	if exact := snapshotsOf(t, load(t, "away-from-kink"), Solve{Cells: 20}).Frames[0].ExactControl[0]; !drawn(exact, 7) || drawn(exact, 8) || drawn(exact, 12) {
		t.Errorf("the exact control is %v", exact)
	}
}
