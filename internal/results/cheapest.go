package results

import (
	"math"

	"github.com/convstudy/convstudy/record"
)

// MarkCheapest takes one study under each of its schemes, and marks for each error the scheme and mesh that reach
// the target in the least time. It extrapolates only if no mesh that was run reaches it.
func MarkCheapest(schemes []*record.Study, target record.Number) {
	for _, column := range schemes[0].Errors {
		var winner *record.Study
		var best record.Choice
		for _, study := range schemes {
			c, found := choose(study, column.Name, target)
			if found && (winner == nil || best.Estimated && !c.Estimated || best.Estimated == c.Estimated && c.ProcessorSeconds < best.ProcessorSeconds) {
				winner, best = study, c
			}
		}
		if winner != nil {
			winner.Cheapest = append(winner.Cheapest, record.Entry[record.Choice]{Name: column.Name, Value: best})
		}
	}
}

// choose takes the coarsest mesh from which on the target is met.
func choose(study *record.Study, name string, target record.Number) (c record.Choice, found bool) {
	errors, _ := study.Errors.Get(name)
	order, _ := study.Orders.Get(name)
	if study.Failure != "" || len(errors) == 0 {
		return c, false
	}
	// Against another mesh an error looks smaller than it is, and TargetH allows for that.
	inexact := nearsReference(study) || study.SuccessiveRatio > 0
	reached := len(errors)
	for reached > 0 && errors[reached-1] <= target && (!inexact || study.H[reached-1] <= order.TargetH) {
		reached--
	}
	if reached < len(errors) && study.Meshes[reached].ProcessorSeconds.Exists() {
		return record.Choice{H: study.H[reached], ProcessorSeconds: study.Meshes[reached].ProcessorSeconds}, true
	}
	finest := len(errors) - 1
	mesh := study.Meshes[finest]
	seconds := mesh.ProcessorSeconds * record.Number(math.Pow(float64(study.H[finest]/order.TargetH), float64(len(mesh.Cells)+1)))
	if len(mesh.Cells) > 0 && seconds.Exists() {
		return record.Choice{H: order.TargetH, ProcessorSeconds: seconds, Estimated: true}, true
	}
	return record.Choice{}, false
}
