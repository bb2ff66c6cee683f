package command

import (
	"slices"
	"strings"
	"testing"
)

func TestValidate(t *testing.T) {
	for _, arg := range []string{
		"--n={cells}", "{}", "{print}", "{print $1}", `{"dx":{dx}}`, "{a,b}", "echo ${h} ${dx}", "{tol:1e-3}",
		`h = 1/{cells}; print(f"error = {h}, {err:.3e}")`,
	} {
		if err := (Spec{Args: []string{"x", arg}}).Validate(); err != nil {
			t.Errorf("%q: %v", arg, err)
		}
	}
	for _, test := range []struct {
		spec Spec
		want string
	}{
		{Spec{}, "no program"},
		{Spec{Args: []string{"x"}, Timeout: -1}, "negative"},
		{Spec{Args: []string{"x", "{h}"}}, "{h}"},
		{Spec{Args: []string{"x", "--dx={DX}"}}, "{DX}"},
		{Spec{Args: []string{"x", "{cels}"}}, "{cels}"},
		{Spec{Args: []string{"x", "{dx:.3f}"}}, "{dx:.3f}"},
		{Spec{Args: []string{"x", "{ dx }"}}, "{ dx }"},
		{Spec{Args: []string{"x", "${dx}"}}, "${dx}"},
		{Spec{Args: []string{"sh", "-c", "./solve {cells} {DT} | tail"}}, "{DT}"},
		{Spec{Args: []string{"sh", "-c", "./solve -h {h}"}}, "{h}"},
		{Spec{Args: []string{"x"}, Capture: "(?<e>"}, "not a regular expression"},
		{Spec{Args: []string{"x"}, Capture: "(?<e>.*)", Names: []string{"e", "f"}}, `no group named "f"`},
	} {
		if err := test.spec.Validate(); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: got %v; want %s", test.spec, err, test.want)
		}
	}
}

func TestPlaceholders(t *testing.T) {
	spec := Spec{Args: []string{"x", "{cells}x{cells}", "echo {dx} ${dt}"}}
	if !spec.Uses("dx") || !spec.Uses("{cells}") || spec.Uses("dt") {
		t.Error("Uses is wrong")
	}
	want := []string{"x", "3000000x3000000", "echo 0.3333333333333333 ${dt}"}
	if got, err := spec.fillAll(spec.Args, Mesh{Dx: 1.0 / 3, Cells: 3e6}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := spec.fillAll(spec.Args, Mesh{Dx: 0.1}); err == nil {
		t.Errorf("with no cells: %q", got)
	}
}
