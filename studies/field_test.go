//go:build unix

package studies

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

func needProgram(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CONVSTUDY_REQUIRE_TOOLS") == "1" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("%s is not installed", name)
	}
}

func loadFile(t *testing.T, path string) *Study {
	t.Helper()
	s, err := Load(path)
	must(t, err)
	return s
}

// The figures come from the closed forms of the programs' schemes.
func TestFieldsMatchTheirClosedForms(t *testing.T) {
	if needProgram(t, "python3"); testing.Short() {
		t.Skip("it starts Python many times")
	}
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
	var expected map[string]struct {
		H         []record.Number
		Errors    map[string][]record.Number
		Tolerance float64
	}
	text, err := os.ReadFile("testdata/fields/expected.json")
	must(t, err)
	if must(t, json.Unmarshal(text, &expected)); len(expected) != 6 {
		t.Fatalf("there are figures for %d studies", len(expected))
	}
	for name, want := range expected {
		s := coarse(loadFile(t, "testdata/fields/"+name+".toml"), 2)
		got := run(t, Options{}, s)[0]
		want.H = want.H[:2]
		if !slices.Equal(got.H, want.H) || len(got.Warnings) > 0 || len(got.ErrorMaps) == 0 || got.ErrorMaps[0].H != want.H[len(want.H)-1] {
			t.Fatalf("%s: h = %v, warnings %q, failure %q, %d maps", name, got.H, got.Warnings, got.Failure, len(got.ErrorMaps))
		}
		for e, figures := range want.Errors {
			if !slices.EqualFunc(column(got, e), figures[:2], func(a, b record.Number) bool { return near(a/b, 1, want.Tolerance) }) {
				t.Errorf("%s %s: got %v, want %v", name, e, column(got, e), figures)
			}
		}
	}
	p := plan(t, Options{}, coarse(loadFile(t, "testdata/fields/nan.toml"), 3), coarse(loadFile(t, "testdata/fields/padded.toml"), 1))
	both, err := p.Run(t.Context())
	must(t, err)
	for _, e := range []string{"u.L1", "u.L2", "u.Linf"} {
		if got := both.Studies[0]; orderOf(got, e).Verdict != "invalid" || got.Failure != "" {
			t.Errorf("with a NaN, %s is %s, and the failure %q", e, orderOf(got, e).Verdict, got.Failure)
		}
	}
	if refusal, ok := errors.AsType[*InputError](p.Failures()); !ok || !regexp.MustCompile(`\(20\).*\(16\).*ghost`).MatchString(refusal.Error()) {
		t.Errorf("with ghost cells: %v", p.Failures())
	}
}

func TestFreeFemShowsOrder2(t *testing.T) {
	needProgram(t, "FreeFem++")
	got := run(t, Options{}, loadFile(t, "../examples/freefem/freefem.toml"))[0]
	if order := orderOf(got, "u.L2").Order; !near(order, 2, 0.05) || len(got.Warnings) > 0 {
		t.Errorf("the order is %g, with the warnings %q and the failure %q", order, got.Warnings, got.Failure)
	}
}

// offByH runs a program that writes u = x + c·h² and w = 1 + h at the nodes, prints q = h³, and notes each run.
const offByH = `errors = ["u.Linf"]
let.c = 1
mesh.cells = [2, 4, 8]
[[state]]
name = "x"
range = [0, 2]
[[field]]
name = "u"
file = "out.txt"
at = "nodes"
exact = "x"
[command]
run = ["awk", "-v", "n={cells}", "-v", "h={dx}", "-v", "c={c}", '''BEGIN {
  OFMT = "%.17g"; print "x u w" > "out.txt"; print "q =", h^3
  for (i = 0; i <= n; i++) print i*h, i*h + c*h*h, 1 + h > "out.txt" }''']
`

func studyIn(t *testing.T, dir, text string, changes ...string) (*Study, error) {
	t.Helper()
	for i := 0; i < len(changes); i += 2 {
		if !strings.Contains(text, changes[i]) {
			t.Fatalf("the study has no %q", changes[i])
		}
		text = strings.Replace(text, changes[i], changes[i+1], 1)
	}
	return read(studyfile.Source{Name: "s", File: "s.toml", Dir: dir, Text: text})
}

func wantColumn(t *testing.T, study record.Study, name string, want ...record.Number) {
	t.Helper()
	if !slices.EqualFunc(column(study, name), want, func(a, b record.Number) bool { return near(a, b, 1e-13) }) {
		t.Errorf("%s %s: got %v, want %v; %s", study.Name, name, column(study, name), want, study.Failure)
	}
}

func TestFieldsOfRunsInOneFolderAreKeptApart(t *testing.T) {
	s, err := studyIn(t, t.TempDir(), offByH, `["u.Linf"]`, `["q", "w.linf", "u.Linf"]`,
		"[command]", "[[field]]\nname = 'w'\nfile = 'out.txt'\nat = 'nodes'\n[reference]\ncells = 20\n[command]")
	must(t, err)
	sweep, err := s.Sweep("c", []string{"1", "3"})
	must(t, err)
	for i, got := range run(t, Options{Threads: 4}, sweep...) {
		c := record.Number(1 + 2*i)
		wantColumn(t, got, "u.Linf", c, c/4, c/16)
		wantColumn(t, got, "w.Linf", 0.9, 0.4, 0.15)
		wantColumn(t, got, "q", 1, 1.0/8, 1.0/64)
		if !near(orderOf(got, "w.Linf").Corrected, 1, 1e-3) || orderOf(got, "u.Linf").Corrected.Exists() {
			t.Errorf("only w has a reference to be corrected for: %+v", got.Orders)
		}
	}
}

func TestCellsAreCountedOverTheRangeOfTheFirstState(t *testing.T) {
	s, err := studyIn(t, t.TempDir(), offByH, "mesh.cells = [2, 4, 8]", "mesh.dx = [0.4, 0.2]")
	must(t, err)
	wantColumn(t, run(t, Options{}, s)[0], "u.Linf", 0.16, 0.04)
}

func TestSettlingAddsMeshesToAFieldAndItsReference(t *testing.T) {
	s, err := studyIn(t, t.TempDir(), offByH, `exact = "x"`, "[reference]\ncells = 32", "[2, 4, 8]", "[2, 4]")
	must(t, err)
	got := run(t, Options{Settle: &Settle{Within: 0.03}}, s)[0]
	last := len(got.H) - 1
	if h := got.H[last]; last < 2 || got.ReferenceH != h/8 || !near(column(got, "u.Linf")[last], h*h*63/64, 1e-9) {
		t.Errorf("h = %v, the reference's is %g, and the errors are %v", got.H, got.ReferenceH, column(got, "u.Linf"))
	}
}

func TestTheMemoryOfAFieldCountsAMeshAndItsReference(t *testing.T) {
	s, err := studyIn(t, t.TempDir(), offByH, `exact = "x"`, "[reference]\nsuccessive = true")
	must(t, err)
	const needed = 8 * (5 + 9)
	for allowed, fits := range map[int64]bool{needed: true, needed - 1: false} {
		p, err := Prepare([]*Study{s}, Options{MaxMemory: allowed})
		must(t, err)
		costs := p.Costs(t.Context())
		if last := costs[len(costs)-1]; last.Nodes != 9 || last.Memory != needed || (p.Check() == nil) != fits {
			t.Errorf("with %d bytes: %+v, %v", allowed, last, p.Check())
		}
	}
}

func TestResumingMeasuresAgainAndRunsOnlyWhatIsLost(t *testing.T) {
	dir := t.TempDir()
	again := func(changes ...string) record.Study {
		s, err := studyIn(t, dir, offByH+"isolate = true", changes...)
		must(t, err)
		return run(t, Options{Dir: filepath.Join(dir, "results"), Resume: true}, s)[0]
	}
	wantColumn(t, again(), "u.Linf", 1, 0.25, 0.0625)
	kept, err := filepath.Glob(filepath.Join(dir, "results", "*", "*", "*=4", "out.txt"))
	if must(t, err); len(kept) != 1 {
		t.Fatal(kept)
	}
	must(t, os.WriteFile(kept[0], []byte("0\n0\n0\n0\n0\n"), 0o600))
	got := again(`exact = "x"`, `exact = "x - 1"`)
	if wantColumn(t, got, "u.Linf", 2, 1.25, 1.0625); !slices.Contains(got.Notes, "2 of 3 meshes were taken from saved work.") {
		t.Errorf("the notes are %q", got.Notes)
	}
}

const storedEarlier = `errors = ["u.L1"]
mesh.cells = [1, 2]
[[state]]
name = "x"
range = [0, 1]
[[field]]
name = "u"
file = "u{cells}.txt"
at = "averages"
exact = "0"
`

func writeFiles(t *testing.T, dir string, namesAndTexts ...string) string {
	for pair := range slices.Chunk(namesAndTexts, 2) {
		must(t, os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o600))
	}
	return dir
}

func TestStoredFilesAreNeverServedFromSavedWork(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), "u1.txt", "4", "u2.txt", "1 3")
	s, err := studyIn(t, dir, storedEarlier+"[measure]\nwhere = 'x < 0.6'")
	must(t, err)
	options := Options{Dir: t.TempDir(), Resume: true}
	wantColumn(t, run(t, options, s)[0], "u.L1", 4, 0.5)
	writeFiles(t, dir, "u2.txt", "2 3")
	wantColumn(t, run(t, options, s)[0], "u.L1", 4, 1)
}

func TestAFieldIsRefinedInTimeAlone(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), "u0.4.txt", "5 5", "u0.2.txt", "2 2", "u0.1.txt", "1 1")
	s, err := studyIn(t, dir, storedEarlier, "mesh.cells = [1, 2]", "mesh = {cells = 2, dt = [0.1, 0.2, 0.4]}", "{cells}.", "{dt}.", `exact = "0"`, "[reference]\nsuccessive = true",
		"errors", "horizon = 1.2\nerrors") // which, divided by 3, is not quite 0.4
	must(t, err)
	got := run(t, Options{}, s)[0]
	if wantColumn(t, got, "u.L1", 3, 1); !slices.Equal(got.H, []record.Number{0.4, 0.2}) {
		t.Errorf("h = %v", got.H)
	}
}

func TestFaultyFieldStudiesAreRefused(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), "u1.txt", "4", "u2.txt", "1 3")
	for want, change := range map[string][]string{
		`s.toml:1: errors: "v.L1" is the error of no [[field]]; did you mean "u.L1"?`: {"u.L1", "v.L1"},
		`"u.H1" has no known norm`:                   {"u.L1", "u.H1"},
		"s.toml:8: field.file: there is no file":     {"[1, 2]", "[1, 2, 4]"},
		"several meshes would share the file":        {"u{cells}", "u1"},
		"would share the file":                       {"u{cells}", "u1", `exact = "0"`, "exact = 0\n[command]\nrun = ['a', '{dx}']\nisolate = false"},
		"a [[field]] needs its mesh in space":        {"cells = [1, 2]", "dt = [1, 2]"},
		"field.at: this key is missing":              {`at = "averages"`, "", "[[field]]", "boundary = 'periodic'\n[[field]]"},
		"nothing to measure u against":               {`exact = "0"`, ""},
		"remove either [reference] or exact":         {"[[state]]", "reference.successive = true\n[[state]]"},
		"write it as exact under":                    {"[[state]]", "reference.value = 'x'\n[[state]]"},
		"only the last time":                         {"[[state]]", "measure.when = 'all'\n[[state]]"},
		"as in horizon = 1":                          {`"0"`, `"t"`},
		"two fields are named":                       {"[[field]]", "[[field]]\nname = 'u'\nfile = 'a'\nat = 'nodes'\n[[field]]"},
		"there are 0 states":                         {"[[state]]\nname = \"x\"\nrange = [0, 1]", ""},
		"s.toml:10: field.exact: the exact solution": {`"0"`, `"log(x - 0.3)"`},
		"measure.where: the condition":               {"[[state]]", "measure.where = 'x > 2'\n[[state]]"},
		`at = "nodes" have (2)`:                      {`at = "averages"`, ""},
	} {
		s, err := studyIn(t, dir, storedEarlier, change...)
		var p *Plan
		if err == nil {
			p, err = Prepare([]*Study{s}, Options{})
		}
		if err == nil {
			_, err = p.Run(t.Context())
			err = errors.Join(err, p.Failures())
		}
		if _, isInput := errors.AsType[*InputError](err); !isInput || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Central differences for −u″ = π² sin πx give that sine times (πh/2)²/sin²(πh/2), which stands in for the manual's solver.
func TestTheManualsFirstStudyGivesItsFigures(t *testing.T) {
	needProgram(t, "python3")
	page, err := os.ReadFile("../docs/own-solver.md")
	must(t, err)
	saver, err := os.ReadFile("testdata/fields/npy.py")
	must(t, err)
	dir := writeFiles(t, t.TempDir(), "solver.py", string(saver)+`
import math, sys
n = int(sys.argv[1])
half = math.pi / n / 2
save("u.npy", [math.sin(2 * half * i) * (half / math.sin(half))**2 for i in range(n + 1)], [n + 1])
`)
	s, err := studyIn(t, dir, string(regexp.MustCompile("(?s)```toml\n(.*?)```").FindSubmatch(page)[1]))
	must(t, err)
	got := run(t, Options{}, s)[0]
	if len(got.Checks) != 1 || !got.Checks[0].Passed {
		t.Errorf("the checks are %+v, and the failure %q", got.Checks, got.Failure)
	}
	for _, e := range column(got, "u.L2") {
		if figure := fmt.Sprintf("%.3e", e); !strings.Contains(string(page), figure) {
			t.Errorf("the manual does not show %s", figure)
		}
	}
}
