package studies

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t testing.TB, name string) *Study {
	t.Helper()
	if !strings.Contains(strings.Join(Catalogue(), " ")+" ", name+" ") {
		name = "../examples/studies/" + name
	}
	s, err := Load(name)
	must(t, err)
	return s
}

// edited reads a study's text with pairs of old and new text replaced.
func edited(t testing.TB, text string, changes ...string) (*Study, error) {
	t.Helper()
	for i := 0; i < len(changes); i += 2 {
		if !strings.Contains(text, changes[i]) {
			t.Fatalf("the study has no %q", changes[i])
		}
		text = strings.Replace(text, changes[i], changes[i+1], 1)
	}
	return read(studyfile.Source{Name: "s", File: "s.toml", Text: text})
}

func variant(t testing.TB, text string, changes ...string) *Study {
	t.Helper()
	s, err := edited(t, text, changes...)
	must(t, err)
	return s
}

func plan(t testing.TB, options Options, list ...*Study) *Plan {
	t.Helper()
	p, err := Prepare(list, options)
	must(t, err)
	return p
}

func run(t testing.TB, options Options, list ...*Study) []record.Study {
	t.Helper()
	result, err := plan(t, options, list...).Run(t.Context())
	must(t, err)
	return result.Studies
}

func column(study record.Study, name string) []record.Number {
	errors, _ := study.Errors.Get(name)
	return errors
}

func orderOf(study record.Study, name string) record.Order {
	order, _ := study.Orders.Get(name)
	return order
}

// sameSnapshots compares their bits, since they have NaN where nothing is drawn.
func sameSnapshots(t testing.TB, a, b record.Study) bool {
	first, firstErr := json.Marshal(a.Snapshots)
	second, secondErr := json.Marshal(b.Snapshots)
	must(t, errors.Join(firstErr, secondErr))
	return bytes.Equal(first, second)
}

const small = `title = "Small"
horizon = 1

[let]
r = 0.5

[[state]]
name = "x"
range = [-1, 1]
boundary = "neumann"
dynamics = "a"

[[control]]
name = "a"
range = [-1, 1]

[cost]
running = "r * (x^2 + a^2)"
terminal = "0"

[mesh]
dx = [0.1, 0.05, 0.025]
dt_per_dx = 0.5

[reference]
value = "r * tanh(T - t) * x^2"
`

const smallExact = `value = "r * tanh(T - t) * x^2"`
