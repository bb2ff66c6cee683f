package studies

import (
	"io"
	"slices"
	"testing"

	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/record"
)

// The files in testdata/format1 were written in format 1, and must never be written again.
// Their saved work came from vector kernels on amd64, and is filed anew for this machine.
func TestWhatWasStoredInFormat1StillOpens(t *testing.T) {
	const samples = "testdata/format1"
	s, err := Load(samples + "/kept.toml")
	must(t, err)
	earlier, err := record.Read(samples + "/results.json")
	must(t, err)
	must(t, earlier.Studies[0].ReadSnapshots(samples))

	options := Options{Dir: t.TempDir(), Resume: true, Warn: func(_, warning string) { t.Error(warning) }}
	for i, j := range plan(t, options, s).jobs {
		name := []func(string) string{doneName, checkpointName, doneName}[i]
		must(t, store.Open(samples).Load(name(store.Key(j.id, "amd64", "false")), func(in io.Reader) error {
			return store.Open(options.Dir).Save(name(j.key), false, func(out io.Writer) error {
				_, err := io.Copy(out, in)
				return err
			})
		}))
	}
	got, want := run(t, options, s)[0], earlier.Studies[0]
	same := func(a, b record.Number) bool { return near(a, b, 1e-12) }
	if !slices.EqualFunc(column(got, "A.L2"), column(want, "A.L2"), same) || seconds(got)[0] != seconds(want)[0] ||
		got.Path.Cost != want.Path.Cost || len(got.Snapshots.Frames) != len(want.Snapshots.Frames) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
