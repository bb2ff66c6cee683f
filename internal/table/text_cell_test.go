package table

import (
	"math"
	"testing"
)

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, "+.5": 0.5, "5.": 5, "-0,25": -0.25, "1.2D-03": 1.2e-3, "1,2E-03": 1.2e-3, "1.2-100": 1.2e-100, "1.2(-3)": 1.2e-3,
		"1/64": 1. / 64, "1 / 64": 1. / 64, "2^-3": 0.125, "2^(-3)": 0.125, "1.2×10^-3": 1.2e-3, "1.2 x 10^{-3}": 1.2e-3, "1.2*^-3": 1.2e-3, "10⁻³": 1e-3,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1_000": 1000, "2.5 %": 0.025, "np.float64(0.5)": 0.5, "`0.5`": 0.5,
		"NaN": math.NaN(), "-nan(ind)": math.NaN(), "********": math.NaN(), "#DIV/0!": math.NaN(), "-1.#IND": math.NaN(),
		"Inf": math.Inf(1), "-Infinity": math.Inf(-1), "∞": math.Inf(1), "1.#INF": math.Inf(1), "1e999": math.Inf(1),
	} {
		if got := parseCell(field{text: text}); got.kind != number || !near([]float64{got.value}, []float64{want}) {
			t.Errorf("%q: got %+v, want %g", text, got, want)
		}
	}
}

func TestLookalikesAreNotNumbers(t *testing.T) {
	for _, text := range []string{"2026-01-02", "1/2/2026", "12:30", "1.2.3", "10-100", "0x10", "1e", "1,23,4", "<1e-16", "0.1 0.2", "1/1,024", "3 runs"} {
		if got := parseCell(field{text: text}); got.kind != word {
			t.Errorf("%q was read as %g", text, got.value)
		}
	}
}

func TestRoles(t *testing.T) {
	for want, headers := range map[role][]string{
		sizeRole:      {"h", "h_max", "Δt", `\Delta x`, "dt [s]", "h / mm", "Mesh size (m)", "time step", "1/N"},
		countRole:     {"N"},
		axisCountRole: {"Nx", "1/h", "steps"},
		totalRole:     {"# dofs", "n_cells", "Elements"},
		errorRole:     {"error", "err_u", "L2", "H1", `L^\infty`, "time error", "first order error", "||u-u_h||", "l2Error"},
		rateRole:      {"rate", "EOC", "L2 order", "error ratio", "order(L2)", "rate_u", "order of error"},
		costRole:      {"CPU time", "assembly [s]", "iters"},
		levelRole:     {"level", "Refinement level", "Unnamed: 0"},
		auxiliaryRole: {"log(error)", "CFL"},
		unknownRole:   {"density", "drag", "T", "p"},
	} {
		for _, header := range headers {
			if got := roleOf(header); got != want {
				t.Errorf("%q has the role %d, want %d", header, got, want)
			}
		}
	}
}
