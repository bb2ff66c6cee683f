package advice

import (
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
)

func TestTryingAFormulaInTimeTakesBoundedWork(t *testing.T) {
	f := formula.Time()
	for length := 1; length <= 5000; length++ {
		if length%100 == 1 {
			points, times := samplesOf(f)
			if points*times*length > 1.1e7 || times < 64 || length < 250 && points < 40 {
				t.Errorf("%d operations are tried at %d points and %d times", length, points, times)
			}
		}
		f = formula.Apply(formula.OpSin, f)
	}
}
