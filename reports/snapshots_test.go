package reports

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/sample"
)

func TestSnapshotsAreEncodedAsJSONWouldEncodeThem(t *testing.T) {
	full := sample.Bowl(4)
	first := &full.Frames[0]
	first.Velocity, first.ExactValue, first.ExactControl = []record.Field{{1}, {2}}, record.Field{3}, []record.Field{{4}, {}}
	for i, s := range []*record.Snapshots{full, sample.Regulator(7), sample.Awkward().Studies[3].Snapshots, {}} {
		if got, want := must(encodeSnapshots(s)), must(json.Marshal(s)); !bytes.Equal(got, want) {
			t.Errorf("case %d:\ngot  %.400s\nwant %.400s", i, got, want)
		}
	}
}
