package studies

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/record"
)

// The files in testdata/format1 were written in format 1, and must never be written again.
// Their saved work came from vector kernels on amd64, and is filed anew for this machine, one file for each job.
func fileAnew(t *testing.T, samples string, p *Plan, endings ...string) {
	for i, j := range p.jobs {
		must(t, store.Open(samples).Load(store.Key(j.Earlier.ID, "amd64", "false")+endings[i], func(in io.Reader) error {
			return store.Open(p.options.Dir).Save(j.Earlier.Key+endings[i], false, func(out io.Writer) error {
				_, err := io.Copy(out, in)
				return err
			})
		}))
	}
}

func same(a, b record.Number) bool { return near(a, b, 1e-12) }

func TestAnOutcomeACheckpointAndASlurmTaskOfFormat1AreTakenUp(t *testing.T) {
	const samples = "testdata/format1/value"
	s, err := Load(samples + "/value.toml")
	must(t, err)
	options := Options{Dir: t.TempDir(), Resume: true, Warn: func(_, warning string) { t.Error(warning) }}
	p := plan(t, options, s)
	fileAnew(t, samples, p, ".done", ".part", ".task")
	must(t, Work(t.Context(), options.Dir, p.jobs[2].Earlier.Key, 1, t.Output()))

	got, released := run(t, options, s)[0], []record.Number{0.04000847284006292, 0.02397206104785591, 0.015312478254842407}
	if !slices.EqualFunc(column(got, "V.L2"), released, same) || !slices.Contains(got.Notes, "2 of 3 meshes were taken from saved work.") ||
		store.Open(options.Dir).Has(p.jobs[1].Earlier.Key+".part") || len(got.Snapshots.Frames) != 11 {
		t.Errorf("got %v, with the notes %q", got.Errors, got.Notes)
	}
	s.Problem.Discount = s.Problem.Terminal
	if earlier := plan(t, options, s).jobs[0].Earlier; earlier.Key != "" {
		t.Errorf("a problem that format 1 could not state has its name %v", earlier)
	}
}

func TestWorkOfFormat1WithAControlOrAPathIsComputedAgainWithAWord(t *testing.T) {
	const samples = "testdata/format1"
	s, err := Load(samples + "/kept.toml")
	must(t, err)
	earlier, err := record.Read(samples + "/results.json")
	must(t, err)
	must(t, earlier.Studies[0].ReadSnapshots(samples))

	var told []string
	options := Options{Dir: t.TempDir(), Resume: true, Warn: func(_, warning string) { told = append(told, warning) }}
	fileAnew(t, samples, plan(t, options, s), ".done", ".part", ".done")
	got, want := run(t, options, s)[0], earlier.Studies[0]
	if !slices.EqualFunc(column(got, "A.L2"), column(want, "A.L2"), same) || seconds(got)[0] == seconds(want)[0] ||
		!same(got.Path.Cost, want.Path.Cost) || len(got.Snapshots.Frames) != len(want.Snapshots.Frames) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if len(told) != 1 || !strings.Contains(told[0], "computed again") {
		t.Errorf("told %q", told)
	}
}

func TestValuesOfFormat1AreOutdatedOnlyWhereItsSearchCouldMissAControl(t *testing.T) {
	const control, cost = "range = [-1, 1]\n\n[cost]", "a^2)"
	for _, c := range []struct {
		changes  []string
		outdated bool
	}{
		{nil, false}, {[]string{cost, "a^2 + (x > 0))"}, false}, {[]string{cost, "(a != 0.3))"}, true},
		{[]string{cost, "(a != 0.3))", control, "values = [0, 0.3]\n[cost]"}, false},
	} {
		j := plan(t, Options{}, variant(t, small, append(c.changes, "horizon", "errors = 'V.L2'\nhorizon")...)).jobs[0]
		if j.Earlier.Key == "" || (j.Outdated != "") != c.outdated {
			t.Errorf("%q: the earlier name is %v, outdated by %q", c.changes, j.Earlier, j.Outdated)
		}
	}
}
