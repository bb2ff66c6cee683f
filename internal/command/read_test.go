package command

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func readError(capture, printed string) (Output, error) {
	return Spec{Names: []string{"error"}, Capture: capture}.read(printed, "")
}

func TestReadsWhatSolversPrint(t *testing.T) {
	nan := math.NaN()
	for _, test := range []struct {
		capture, printed string
		want             float64
	}{
		{"", "error = 1\nerror = 0.5\ndone\n", 0.5},
		{"", " error =   1.2D-03\r\n", 1.2e-3},
		{"", "error = 0.15-100", 0.15e-100},
		{"", "\x1b[1;32merror\x1b[0m = \x1b[31m2e-3\x1b[m", 2e-3},
		{"", "error = 3\rerror = 2\r", 2},
		{"", "step=10,error=0.25,time=1.5 s", 0.25},
		{"", "t = 1 s, error = −0.25 m (relative)", -0.25},
		{"", "n = 4 error = 1/64 dt = 7", 1.0 / 64},
		{"", "error = 0.1\nrelative error = 9\nerror == 8\nerror <= 7\n=====", 0.1},
		{"", "error=np.float64(0.125)", 0.125},
		{"", "error = 1\nerror = -nan(ind)", nan},
		{"", "error = -Infinity", math.Inf(-1)},
		{"", "error = 7\n" + `{"note": "NaN \" error = 3", "error": 1e-3, "list": [NaN]}` + "\n\n", 1e-3},
		{"", `{"error": NaN}`, nan},
		{"", `{"error": null}`, nan},
		{"", `{"error": Infinity}`, math.Inf(1)},
		{"", `{"error": 2}` + "\n" + `{"error": "0.5"}` + "\nbye", 0.5},
		{"", "go\n{\r\n  \"runs\": [\n    {\"n\": 1},\n    {\n      \"error\": 7\n    }\n  ],\n  \"error\": 0.5\n}\nbye", 0.5},
		{"", "h: 3 error: 7\nsteps: 4, error: 0.5\nrelative error: 9", 0.5},
		{"", "error = 0.5\nerror: 7", 0.5},
		{"", "error = 0.5\n{\n  \"error\": 7,\n  \"h\": 3\n}", 0.5},
		{`^E: (?P<error>\S+)$`, "E: 1\r\nE: 2.5d0\r\nF: 3", 2.5},
		{`E:(?<error>[ \d.]+)`, "E:  0.5 \n", 0.5},
		{`E: (?<error>[\d.e-]+)`, "E: 1e-3\nE: NaN", nan},
		{`(\d+),(?<error>\d+),`, "10,20,30", 20},
		{`(?i)L2-(?<error>\d+\.\d+)\.`, "l2-0.5. Done", 0.5},
	} {
		got, err := readError(test.capture, test.printed)
		if err != nil || fmt.Sprint(got.Numbers[0]) != fmt.Sprint(test.want) || !math.IsNaN(got.H) {
			t.Errorf("%q: got %v, %v; want %v", test.printed, got, err, test.want)
		}
	}
}

func TestRefusesWhatMightBeMisread(t *testing.T) {
	for _, value := range []string{
		"1,5", "1,5e-3", "1, 5", "1 234", "1,234.5", "1.5 e-3", "1.5 E -3", "1.5 x 10^-3", "1.5×10⁻³", "1 / 64", "1.2.3", "1.5e", "1_000",
		"0x10", "1 + 2i", "5%", "*****", "1.#INF", "", "[1, 2]", "1,5 n = 2", "1.5 ^-3",
	} {
		if got, err := readError("", "error = 9\nerror = "+value); err == nil {
			t.Errorf("%q was read as %v", value, got.Numbers)
		}
	}
	for _, test := range []struct{ capture, printed, want string }{
		{"", "L2 error = 1\nsteps = 2", `(found "L2 error", "steps")`},
		{"", `{"error": 1}` + "\n" + `{"failed": true}`, `(found "failed")`},
		{"", `{"error": 1}` + "\n" + `{"error": 1,5}`, "not valid"},
		{"", "error = 1\n{'error': 2}", "double quotes"},
		{"", `{"error": true}`, "not one number"},
		{"", "error = 1\nh = 0", "mesh size"},
		{"", "error = 1\nh = 0,1", "not one number"},
		{`E (?<error>[\d.]+)`, "E 1,5", `"1,5"`},
		{`E (?<error>[\d.]+).*`, "E 1.5e-3", `"1.5e-3"`},
		{`E (?<error>[\d.e-]+)`, "E 1.5D-03", `"1.5D-03"`},
		{`E.*(?<error>\d\.\d+)`, "E 12.5", `"12.5"`},
		{`E.*?(?<error>[\d.]+)`, "E -2.5", `"-2.5"`},
		{`(?<error>\d+)$`, "E 1.5e-03", `"1.5e-03"`},
		{`(?<error>[\d.]+)$`, "E 1,5", `"1,5"`},
		{`E (?<error>[\d.]+)`, "E 1\nE ******", "not one number"},
		{`E (?<error>\S+)`, "F 1", "nothing that capture matches"},
	} {
		if got, err := readError(test.capture, test.printed); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, %v; want %s", test.printed, got.Numbers, err, test.want)
		}
	}
}

func TestReadsNamesInOrderWithTheMeshSize(t *testing.T) {
	spec := Spec{Names: []string{"max error", "norms.L2"}}
	printed := "h = 0.25\nmax error = 2\n" + `{"norms": {"L2": 1}}`
	for _, streams := range [][2]string{{printed, "max error = 9"}, {"starting", printed}} {
		if got, err := spec.read(streams[0], streams[1]); err != nil || fmt.Sprint(got.Numbers, got.H) != "[2 1] 0.25" {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func FuzzLastValueIsReadExactly(f *testing.F) {
	f.Add("error = 1,5\n{\"error\": NaN}", 1.5e-7)
	f.Fuzz(func(t *testing.T, noise string, want float64) {
		for _, capture := range []string{"", `^error = (?<error>\S+)$`} {
			got, err := readError(capture, fmt.Sprintf("%s\nh = 1\nerror = %v\n", noise, want))
			if err != nil && !strings.Contains(err.Error(), "JSON") || err == nil && fmt.Sprint(got.Numbers[0]) != fmt.Sprint(want) {
				t.Errorf("got %v, %v; want %v", got, err, want)
			}
		}
	})
}
