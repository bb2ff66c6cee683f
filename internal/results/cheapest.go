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
			for _, c := range choices(study, column.Name, target) {
				if winner == nil || best.Estimated && !c.Estimated || best.Estimated == c.Estimated && c.ProcessorSeconds < best.ProcessorSeconds {
					winner, best = study, c
				}
			}
		}
		if winner != nil {
			winner.Cheapest = append(winner.Cheapest, record.Entry[record.Choice]{Name: column.Name, Value: best})
		}
	}
}

func choices(study *record.Study, name string, target record.Number) (found []record.Choice) {
	errors, _ := study.Errors.Get(name)
	order, _ := study.Orders.Get(name)
	if study.Failure != "" || len(errors) == 0 {
		return nil
	}
	for row, e := range errors {
		// A near reference makes an error look smaller than it is; TargetH allows for that.
		reached := e <= target && (!study.ReferenceH.Exists() || !(study.H[row] > order.TargetH))
		if seconds := study.Meshes[row].ProcessorSeconds; reached && seconds.Exists() {
			found = append(found, record.Choice{H: study.H[row], ProcessorSeconds: seconds})
		}
	}
	finest := len(errors) - 1
	mesh := study.Meshes[finest]
	seconds := mesh.ProcessorSeconds * record.Number(math.Pow(float64(study.H[finest]/order.TargetH), float64(len(mesh.Cells)+1)))
	if len(mesh.Cells) > 0 && seconds.Exists() {
		found = append(found, record.Choice{H: order.TargetH, ProcessorSeconds: seconds, Estimated: true})
	}
	return found
}
