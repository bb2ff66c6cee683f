package studies

import (
	"strings"
	"testing"

	"github.com/convstudy/convstudy/studies/internal/statement"
)

func TestTheEquationIsStatedWithItsOwnTerms(t *testing.T) {
	for name, want := range map[string]string{
		"burgers":           "∂V/∂t + min over a of [f·∇V + g] = 0",
		"air3d":             "∂V/∂t + min over pursuer of max over evader of [f·∇V + g] = 0, except where V rests on a bound",
		"manufactured-game": "∂V/∂t + min over a of max over b of [f·∇V + g + Σ dₖ·∂²V/∂xₖ² − λ·V] = 0",
		"european-call":     "∂V/∂t + f·∇V + g + Σ dₖ·∂²V/∂xₖ² − λ·V = 0",
		"consumption":       "max over c of [f·∇V + g − λ·V] = 0",
		"wall":              "min over a, b of [f·∇V + g] = 0, except at an exit",
		"nonconvex":         "∂V/∂t + H = 0",
	} {
		if got, _, _ := strings.Cut(statement.Equation(&load(t, name).Problem), "\n"); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	forwards := load(t, "nonconvex").Problem
	forwards.Discount = forwards.Initial
	damped := statement.Equation(&forwards)
	forwards.States[0].Diffusion = forwards.Initial
	if both := statement.Equation(&forwards); !strings.HasPrefix(damped, "∂V/∂t + H = −λ·V\n") || !strings.HasPrefix(both, "∂V/∂t + H = Σ dₖ·∂²V/∂xₖ² − λ·V\n") {
		t.Errorf("forwards in time, got %q and %q", damped, both)
	}
}
