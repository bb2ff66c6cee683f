package studyfile

import "github.com/convstudy/convstudy/refsol"

// Whens lists the choices of levels.
var Whens = []refsol.When{refsol.AllLevels, refsol.LastLevel}

var measureKeys = group{
	"measure.where measure.when",
	kind{func(r *reader) bool { return !r.Outside || r.has("field") }, "the program measures its own errors; remove [measure], or add a [[field]] to measure"},
	func(r *reader) {
		measure := r.table("measure")
		r.Measure.Where = r.function(measure.key("where"), ofState)
		if when := choice(r, measure.key("when"), "choice of levels", Whens); when != refsol.AllLevels {
			r.Measure.When = when
		}
	},
}
