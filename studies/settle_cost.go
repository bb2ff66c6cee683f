package studies

import (
	"context"
	"math"
	"time"

	"github.com/convstudy/convstudy/record"
)

// A workTime is the seconds that some jobs take: the longest of them on its own cores, and all of them on one thread.
type workTime struct{ longest, total float64 }

func (d workTime) with(other workTime) workTime {
	return workTime{max(d.longest, other.longest), d.total + other.total}
}

func (d workTime) on(threads int) float64 { return max(d.longest, d.total/float64(threads)) }

// timeLeft estimates the jobs that are not done. coarser are the results without the last mesh.
func (p *Plan) timeLeft(ctx context.Context, coarser []record.Study) (left workTime) {
	for _, j := range p.jobs {
		if j.Done {
			continue
		}
		alone := math.NaN()
		if j.costs != nil {
			alone = 0
			for _, cost := range j.costs(ctx) {
				alone += float64(cost.Seconds)
			}
		}
		if math.IsNaN(alone) {
			alone = extrapolateSeconds(coarser[0])
		}
		left = left.with(workTime{alone / min(max(j.Cores, 1), float64(p.options.Threads)), alone})
	}
	return left
}

// extrapolateSeconds is the time of a mesh of half the finest h, for work that cannot be timed in part.
// The time grows as it last did, but no less than twofold, and no more than for diffusion in three dimensions.
func extrapolateSeconds(study record.Study) float64 {
	const least, most = 2, 32
	n := len(study.Meshes) - 1
	if n < 0 || !study.Meshes[n].Seconds.Exists() {
		return 0
	}
	last, growth := float64(study.Meshes[n].Seconds), float64(least)
	if n > 0 && study.Meshes[n-1].Seconds > 0 {
		growth = math.Pow(last/float64(study.Meshes[n-1].Seconds), 1/math.Log2(float64(study.H[n-1]/study.H[n])))
	}
	return last * min(max(growth, least), most)
}

// formatSeconds writes a time to a few digits.
func formatSeconds(count float64) string {
	length := time.Duration(min(count, 1e9) * float64(time.Second))
	for _, unit := range []time.Duration{time.Second, 10 * time.Millisecond} {
		if length >= 10*unit {
			return length.Round(unit).String()
		}
	}
	return max(length.Round(time.Millisecond), time.Millisecond).String()
}
