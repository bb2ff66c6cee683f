package table

import (
	"fmt"
	"strings"
	"testing"
)

func TestAFailedRunIsNotTakenForAFooter(t *testing.T) {
	const rows, log = "h error\n0.1 1e-2\n0.05 2.5e-3\n", "h = 0.1, error = 1e-2\nh = 0.05, error = 2.5e-3\nh = 0.025, error = 6e-4\n"
	for text, want := range map[string]string{
		rows + "0.025 Segmentation fault": "t:4", rows + "0.025 no result here": "t:4", rows + "Killed": "t:4",
		log + "WARNING: solver did not converge": "t:4", rows + "# Killed": "<nil>", rows + "2 runs on one core": "<nil>",
	} {
		if _, err := readText(text, Options{}); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestSquaresAreSidesAndPowersOfOneBaseAreNot(t *testing.T) {
	for text, ratio := range map[string]float64{"N L2\n16^2 1e-2\n32² 2.5e-3": 2, "N L2\n4^2 1e-2\n4^3 2.5e-3": 4} {
		if got, err := readText(text, Options{}); err != nil || got.H[0]/got.H[1] != ratio {
			t.Errorf("%q: got %v, %v", text, got.H, err)
		}
	}
}
