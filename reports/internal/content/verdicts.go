package content

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// verdictTable has a row for everything that was fitted, checked or compared, and for each failed study.
func verdictTable(run *record.Run) document.Table {
	t := table.Table{Caption: "Orders of convergence", Columns: []table.Column{
		{Heading: "study", Key: true}, {Heading: "scheme", Key: true, Optional: true}, {Heading: "error", Key: true},
		{Heading: "paper", Optional: !run.Catalogue}, {Heading: "expected"},
		slopeColumn, trueOrderColumn,
		{Heading: "verdict"}, {Heading: "result"},
	}}
	if !slices.ContainsFunc(run.Studies, func(s record.Study) bool { return len(s.Orders) > 0 || len(s.Richardson) == 0 }) {
		t.Columns[2].Heading, t.Columns[2].Fields, t.Columns[5].Heading = "value", []string{"error"}, "observed order"
	}
	several := severalSchemes(run)
	for _, study := range withMissingStudies(run) {
		comparisons := comparisonsOf(run, &study)
		scheme := table.Cell{}
		if several {
			scheme.Text = study.Scheme
		}
		for _, name := range subjects(&study, comparisons) {
			fit := fitOf(&study, name)
			switch {
			case name == "" && study.Failure != "":
				fit.Verdict = "failed"
			case fit.Verdict == "":
				fit.Verdict = words.Missing
			}
			paper, expected := expectations(run, &study, name)
			t.Add(table.Text(study.Name), scheme, table.Text(name), paper, expected, table.Number(fit.Order, words.Order), trueOrderCell(fit),
				verdictCell(fit.Verdict), outcome(&study, name, comparisons))
		}
	}
	return document.Table{Table: t.Trim(), Records: true}
}

// withMissingStudies adds an empty entry for each study that only the baseline has.
func withMissingStudies(run *record.Run) []record.Study {
	studies := slices.Clone(run.Studies)
	for _, c := range Comparisons(run) {
		if !slices.ContainsFunc(studies, func(s record.Study) bool { return s.Name == c.Study && s.Scheme == c.Scheme }) {
			studies = append(studies, record.Study{Name: c.Study, Scheme: c.Scheme})
		}
	}
	return studies
}

// Comparisons returns the run's comparisons with a baseline, if it had one.
func Comparisons(run *record.Run) []record.Comparison {
	if run.Baseline == nil {
		return nil
	}
	return run.Baseline.Comparisons
}

func comparisonsOf(run *record.Run, study *record.Study) []record.Comparison {
	return slices.DeleteFunc(slices.Clone(Comparisons(run)), func(c record.Comparison) bool {
		return c.Study != study.Name || c.Scheme != study.Scheme
	})
}

// subjects lists a study's rows by their error. The empty name stands for the study as a whole.
func subjects(study *record.Study, comparisons []record.Comparison) []string {
	names := slices.DeleteFunc(group{study}.fitted(), func(name string) bool {
		return study.Failure != "" && !fitOf(study, name).Order.Exists()
	})
	for _, check := range study.Checks {
		names = appendNew(names, check.Error)
	}
	for _, c := range comparisons {
		names = appendNew(names, c.Error)
	}
	if study.Failure != "" {
		names = appendNew(names, "")
	}
	return names
}

// fromPaper keeps our own expectations, such as a companion's, from being credited to the paper.
func fromPaper(run *record.Run, study *record.Study, check record.Check) bool {
	return run.Catalogue && study.Explains == "" && check.Source != "" && check.Expected.Exists()
}

func expectations(run *record.Run, study *record.Study, name string) (paper, expected table.Cell) {
	var wants []string
	for _, check := range study.Checks {
		if check.Error != name {
			continue
		}
		want := check.Want
		if figure := checkedFigure(check); figure == "asymptotic" {
			want += " (true order)"
		} else if figure != "order" {
			// The row shows the plain order, which is not the figure that was checked.
			want += fmt.Sprintf(" (%s: %s)", figure, words.Order(check.Got))
		}
		wants = append(wants, want)
		if fromPaper(run, study, check) {
			// The tolerance is ours, and would read as the paper's own uncertainty.
			paper = table.Number(check.Expected, words.Size)
		}
	}
	return paper, table.Text(strings.Join(wants, "; "))
}

func outcome(study *record.Study, name string, comparisons []record.Comparison) table.Cell {
	var held []bool
	for _, check := range study.Checks {
		if check.Error == name {
			held = append(held, check.Passed)
		}
	}
	if name == "" && study.Failure != "" || slices.Contains(held, false) {
		return resultCell(false)
	}
	for _, c := range comparisons {
		if c.Error != name {
			continue
		}
		if !c.Passed {
			return table.Cell{Text: "FAIL (baseline)", Tone: table.Bad}
		}
		held = append(held, true)
	}
	if len(held) == 0 {
		return table.Text(words.Missing)
	}
	return resultCell(true)
}

func resultCell(passed bool) table.Cell {
	if passed {
		return table.Cell{Text: "pass", Tone: table.Good}
	}
	return table.Cell{Text: "FAIL", Tone: table.Bad}
}

func verdictCell(verdict string) table.Cell {
	return table.Cell{Text: verdict, Tone: meanings[verdict].tone}
}

type meaning struct {
	text string
	tone table.Tone
}

var meanings = map[string]meaning{
	"converging":     {"the error falls at a settled rate as the mesh is refined", ""},
	"exact":          {"the error is zero or the value does not change, so there is no rate to measure", ""},
	"monotone":       {"the value approaches its limit from one side", ""},
	"assumed":        {"the order was given and not observed, so the extrapolation is only as good as that order", table.Doubtful},
	"pre-asymptotic": {"the error falls at a rate that has not settled on these meshes", table.Doubtful},
	"floor":          {"the error falls and then levels off or grows, so the finest meshes hide the rate", table.Doubtful},
	"erratic":        {"the error does not fall steadily, so one order describes it poorly", table.Doubtful},
	"oscillatory":    {"the value swings from mesh to mesh, so its extrapolation is doubtful", table.Doubtful},
	"stalled":        {"refining the mesh does not reduce the error", table.Bad},
	"diverging":      {"refining the mesh makes the result worse", table.Bad},
	"invalid":        {"the figures cannot support an order", table.Bad},
	"failed":         {"the study did not finish", table.Bad},
}
