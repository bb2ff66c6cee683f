package record

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func fitted(name string, order Number, verdict string) Study {
	return Study{Name: name, Orders: Named[Order]{{"V.L2", Order{Order: order, Verdict: verdict}}}}
}

func TestABaselineFailsOnWhatMovedOrWentMissing(t *testing.T) {
	a, b := fitted("a", 1, "converging"), fitted("b", None(), "exact")
	for _, c := range []struct {
		name   string
		now    []Study
		passed bool
	}{
		{"the same", []Study{a, b}, true},
		{"within the tolerance", []Study{fitted("a", 1.0049, "converging"), b}, true},
		{"moved up", []Study{fitted("a", 1.0051, "converging"), b}, false},
		{"moved down", []Study{fitted("a", 0.9949, "converging"), b}, false},
		{"NaN", []Study{fitted("a", None(), "converging"), b}, false},
		{"invalid", []Study{fitted("a", 1, "invalid"), b}, false},
		{"no longer exact", []Study{a, fitted("b", 1, "converging")}, false},
		{"an error is missing", []Study{{Name: "a"}, b}, false},
		{"a study is missing", []Study{a}, false},
		{"a study is new", []Study{a, b, fitted("c", 1, "converging")}, false},
	} {
		run := Run{Catalogue: true, Studies: c.now}
		if run.Compare(&Run{Catalogue: true, Studies: []Study{a, b}}, "", 0.005); run.Passed() != c.passed {
			t.Errorf("%s: %+v", c.name, run.Baseline.Comparisons)
		}
	}
}

func TestFaultyResultsAreRefusedByName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.json")
	for text, want := range map[string]string{
		`{"format": 2}`: "upgrade", `{}`: `no "format"`, "{\n\"format\": 1,,}": "results.json:2", ``: "results.json",
		`{"format": 1, "studies": [{"h": [1], "errors": {"e": [1, 2]}}]}`: "2 rows for 1",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
