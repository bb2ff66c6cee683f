package words

import (
	"testing"

	"github.com/convstudy/convstudy/record"
)

func TestAPrintedLimitHoldsItsRange(t *testing.T) {
	for want, ends := range map[string][2]record.Number{
		"0.97095 to 0.97165":           {0.970951, 0.971649},
		"-0.0013 to 0.0021":            {-0.00121, 0.00201},
		"1.0000000001 to 1.0000000014": {1.00000000012, 1.00000000131},
		"1.2e+20 to 3.5e+20":           {1.23e20, 3.41e20},
		"0.1 to 0.1":                   {0.1, 0.1},
		"0 to 0":                       {0, 0},
	} {
		if got := Limit(&ends); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
