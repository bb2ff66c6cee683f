package suggest

import "testing"

func TestNearest(t *testing.T) {
	known := []string{"tan", "tanh", "weno5", "upwind"}
	for typed, want := range map[string]string{"tnah": "tanh", "TAN": "tan", "weno": "weno5", "upwnd": "upwind", "exp": ""} {
		if got := Nearest(typed, known); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
