// Package sample makes runs from formulas, for the tests of the reports.
package sample

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/convstudy/convstudy/record"
)

// Hostile is text that means something in every format.
const Hostile = `<b>50% | a_1 & $x$</b> Δθ ± ≥ é`

// Run wraps studies in a run.
func Run(studies ...record.Study) *record.Run {
	return &record.Run{
		Format: record.Format, Version: "v1.2.3", Command: []string{"convstudy", "run", "it's here.toml"},
		Machine: record.Machine{OS: "linux", Arch: "amd64", Processor: "Abacus", Cores: 2, Threads: 2, Kernels: "go", Go: "go1.26"},
		Seconds: 1.5, TargetError: record.None(), Studies: studies,
	}
}

// Study has meshes of the given sizes and no errors yet.
func Study(name string, h ...record.Number) record.Study {
	study := record.Study{Name: name, Scheme: "upwind", Minimiser: "closed form", ReferenceH: record.None(), H: h, Text: "horizon = 1\n"}
	for _, size := range h {
		study.Meshes = append(study.Meshes, record.Mesh{
			Nodes: int(2/size) + 1, Dt: size / 2, Seconds: 1e-6 / (size * size), ProcessorSeconds: record.None(),
		})
	}
	return study
}

// AddError adds a column and its least-squares fit.
func AddError(study *record.Study, name string, errors ...record.Number) *record.Order {
	var logH, logError []float64
	fit := record.Order{Corrected: record.None(), TargetH: record.None(), Verdict: "converging", Advice: "Quote this order."}
	for i, e := range errors {
		if e > 0 {
			logH, logError = append(logH, math.Log(float64(study.H[i]))), append(logError, math.Log(float64(e)))
		}
		if i > 0 {
			fit.Pairwise = append(fit.Pairwise, record.Number(math.Log(float64(e/errors[i-1]))/math.Log(float64(study.H[i]/study.H[i-1]))))
		}
	}
	intercept, slope := stat.LinearRegression(logH, logError, nil, false)
	fit.Order, fit.Constant = record.Number(slope), record.Number(math.Exp(intercept))
	fit.Tail, fit.Interval = fit.Order, [2]record.Number{fit.Order - 0.03, fit.Order + 0.03}
	if fit.Order.Exists() {
		fit.Asymptotic = &record.Asymptotic{Estimate: fit.Order, Range: [2]record.Number{fit.Order - 0.05, fit.Order + 0.05}}
	}
	study.Errors = append(study.Errors, record.Entry[[]record.Number]{Name: name, Value: errors})
	study.Orders = append(study.Orders, record.Entry[record.Order]{Name: name, Value: fit})
	return &study.Orders[len(study.Orders)-1].Value
}

// Expect adds a check of an error's order, within 0.07.
func Expect(study *record.Study, name string, order record.Number, source string) {
	fit, _ := study.Orders.Get(name)
	study.Checks = append(study.Checks, record.Check{
		Error: name, Want: fmt.Sprintf("%g ± 0.07", order), Expected: order, Fit: "order", Got: fit.Order,
		Passed: math.Abs(float64(fit.Order-order)) <= 0.07, Source: source,
	})
}

// LQR is the paper's first experiment.
func LQR() record.Study {
	s := Study("lqr", 0.1, 0.05, 0.02, 0.01, 0.005)
	s.Title, s.Snapshots = "1D linear-quadratic regulator", Regulator(401)
	s.Problem = []record.Fact{{Label: "state x", Text: "[-1, 1], wrap, dx/dt = a"}, {Label: "running cost", Text: "(x^2 + a^2) / 2"}}
	AddError(&s, "V.L2", 0.005665807171, 0.002696976182, 0.001046468168, 0.0005178731116, 0.0002575988027)
	AddError(&s, "A.L2", 0.02632819359, 0.0129316384, 0.005116948239, 0.002549196238, 0.001272279258)
	AddError(&s, "V.Linf", 0.01423708909, 0.0072053875, 0.002902649093, 0.001454711713, 0.000728199998)
	for _, name := range []string{"Dplus.L1", "Dminus.L1"} {
		AddError(&s, name, 0.09053996459, 0.04432705463, 0.01750335871, 0.00871367215, 0.004347325211)
	}
	Expect(&s, "V.L2", 1.03, "section 5.1")
	Expect(&s, "A.L2", 0.95, "section 5.1")
	return s
}

// Catalogue has the size and the errors of the built-in catalogue.
func Catalogue() *record.Run {
	sparse := Study("sparse", 0.02, 0.01, 0.005, 0.002)
	AddError(&sparse, "V.L2", 0.03700586453, 0.02577052743, 0.017572893, 0.009322054186).Corrected = 0.307
	AddError(&sparse, "A.L2", 0.5043808085, 0.3840572874, 0.2909467305, 0.1892141644)
	Expect(&sparse, "V.L2", 0.55, "section 5.2")
	sparse.ReferenceH = 0.0005
	sparse.Warn(record.Warning{Name: "seam", Text: "The terminal cost jumps across the seam of x.", Allowed: true},
		record.Warning{Name: "outflow", Text: "The flow leaves the domain.", Allowed: true})

	exact := Study("sparse-exact", 0.005, 0.0025, 0.00125, 0.000625)
	AddError(&exact, "V.L2", 0.02091256795, 0.01786746955, 0.0151910757, 0.01287146405)
	AddError(&exact, "V.L1", 0.002306731817, 0.001631793667, 0.001152644458, 0.0008139409103)
	Expect(&exact, "V.L2", 0.25, "a smeared jump")
	exact.Explains, exact.Description = "sparse", "The same problem against its closed form."

	open := Study("sparse-open", 0.02, 0.01, 0.005, 0.0025)
	AddError(&open, "V.L2", 0.0006975325293, 0.0003479784976, 0.0001747561131, 8.792139347e-05)
	AddError(&open, "V.L1", 0.0002275, 0.00010890625, 5.326171875e-05, 2.633544922e-05)
	open.Explains, open.Description = "sparse", "The same problem without the seam."
	sparse.Snapshots, exact.Snapshots, open.Snapshots = Regulator(401), Regulator(401), Regulator(401)

	obstacle := Study("obstacle", 0.1, 0.05, 0.04, 0.02)
	AddError(&obstacle, "V.L2", 0.5074225435, 0.2404303754, 0.185803602, 0.0692585243).Corrected = 0.822
	AddError(&obstacle, "A.L2", 0.7020502167, 0.7542356807, 0.5645050016, 0.3682362346).Verdict = "erratic"
	Expect(&obstacle, "V.L2", 1.26, "section 5.3")
	obstacle.ReferenceH, obstacle.Snapshots = 0.01, Bowl(101)

	unwrapped := Study("obstacle-open", 0.08, 0.04, 0.02)
	AddError(&unwrapped, "V.L2", 0.04068385264, 0.02034718983, 0.01030045628)
	AddError(&unwrapped, "A.L2", 0.03808076337, 0.02302898239, 0.01363984099)
	unwrapped.Explains, unwrapped.Snapshots = "obstacle", Bowl(101)
	unwrapped.Snapshots.Path = nil

	run := Run(LQR(), sparse, exact, open, obstacle, unwrapped)
	run.Catalogue = true
	return run
}

// Comparison has a study under three schemes, a sweep, and a table of values.
func Comparison() *record.Run {
	run := Run()
	run.TargetError = 1e-6
	for i, scheme := range []string{"upwind", "eno2", "weno5"} {
		s := Study("burgers", 0.05, 0.025, 0.0125, 0.00625)
		s.Scheme = scheme
		var errors []record.Number
		for row, h := range s.H {
			errors = append(errors, record.Number(0.05*math.Pow(float64(h), []float64{1, 2, 5}[i])))
			s.Meshes[row].ProcessorSeconds = s.Meshes[row].Seconds * record.Number(1+9*i)
		}
		AddError(&s, "V.L2", errors...).TargetH = 0.004
		if scheme == "weno5" {
			s.Cheapest = record.Named[record.Choice]{{Name: "V.L2", Value: record.Choice{H: 0.05, ProcessorSeconds: 0.0076}}}
		}
		run.Studies = append(run.Studies, s)
	}
	for _, r := range []record.Number{10, 0.1, 1} {
		s := Study(fmt.Sprintf("lqr[r=%g]", r), 0.1, 0.05, 0.025)
		s.Sweep = &record.Sweep{Study: "lqr", Parameter: "r", Value: r}
		AddError(&s, "V.L2", 0.4+r/20, 0.2, 0.1)
		run.Studies = append(run.Studies, s)
	}
	run.Studies = append(run.Studies, record.Study{
		Name: "nasa", H: []record.Number{4, 2, 1},
		Values: record.Named[[]record.Number]{{Name: "recovery", Value: []record.Number{0.96178, 0.96854, 0.9705}}},
		Richardson: record.Named[record.Richardson]{{Name: "recovery", Value: record.Richardson{
			Order: 1.78617, Extrapolated: 0.9713, GCI: 0.0010308, Verdict: "monotone", Advice: "Quote the extrapolated value.",
		}}},
	})
	return run
}

// Awkward has the studies that could trip a report: empty, failed, constant, extreme and oddly named ones.
func Awkward() *record.Run {
	none := record.None()
	hostile := Study(Hostile, 0.1, 0.09, 0.08)
	hostile.Title, hostile.Text = Hostile, "```\n</pre></script>\x1b[2J"
	hostile.Warnings, hostile.Notes = []string{Hostile}, []string{"- bell \a and \x1b[31mred 中"}
	AddError(&hostile, "=1+1", 0.0103, 0.0102, 0.0101)
	AddError(&hostile, Hostile, 1, 1e-8, 1e-15)
	AddError(&hostile, "[zeros]", 0, 0, 0).Verdict = "exact"
	AddError(&hostile, "*gaps", 0.1, none, 0).Verdict = "invalid"
	Expect(&hostile, "=1+1", 2, Hostile)
	hostile.Snapshots = Regulator(11)
	hostile.Snapshots.Axes[0].Name = "</script>θ"
	hostile.Snapshots.Path = &record.Path{Times: []float64{0, 0.4, 0.5, 1}, States: [][]float64{{0.5}, {0.98}, {-0.95}, {-0.3}}, Cost: 1, Value: none}

	failed := Study("CON", 0.1)
	AddError(&failed, "V.L2", 0.5).Verdict = "invalid"
	failed.Failure = "the program ended with status 3\nlast line of output"

	solve := Study("results.json", 0.5)
	solve.Snapshots = Bowl(5)
	solve.Snapshots.Held = record.Named[record.Number]{{Name: "z", Value: 0.25}}
	solve.Snapshots.Controls = []string{"a", "b", "c", "A", "B", "C"}
	for i := range solve.Snapshots.Frames {
		frame, still := &solve.Snapshots.Frames[i], make(record.Field, 25)
		frame.Control, frame.Velocity = append(frame.Control, still, still, still, still), []record.Field{still, still}
		frame.Value[7], frame.Drawn = float32(math.NaN()), i < 4
	}

	uncontrolled := Study("con", 1)
	uncontrolled.Snapshots = &record.Snapshots{
		Format: record.Format, H: 1, Axes: []record.Axis{{Name: "x", Nodes: []float64{0}}}, Frames: []record.Frame{{Value: record.Field{3}}},
	}
	return Run(hostile, failed, solve, uncontrolled, Study(".."))
}
