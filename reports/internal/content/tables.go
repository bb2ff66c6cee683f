package content

import (
	"fmt"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

var (
	slopeColumn     = table.Column{Heading: "fitted slope", Fields: []string{"order"}, Numeric: true}
	trueOrderColumn = table.Column{
		Heading: "true order", Fields: []string{"true order", "true order low", "true order high", "exponential rate"}, Optional: true,
	}
)

func trueOrderCell(fit record.Order) table.Cell {
	none := record.None()
	cell := table.Cell{Text: words.TrueOrder(fit), Numbers: []record.Number{none, none, none, none}}
	if a := fit.Asymptotic; a != nil {
		copy(cell.Numbers, []record.Number{a.Estimate, a.Range[0], a.Range[1]})
	}
	if fit.Exponential != nil {
		cell.Numbers[3] = fit.Exponential.Rate
	}
	return cell
}

func sizeColumn(study *record.Study) table.Column {
	return table.Column{Heading: words.SizeSymbol(study), Numeric: true, Key: true}
}

func targetColumn(run *record.Run, study *record.Study) table.Column {
	return optional(words.SizeSymbol(study) + " for error " + words.Size(run.TargetError))
}

func numeric(heading string) table.Column { return table.Column{Heading: heading, Numeric: true} }

func optional(heading string) table.Column {
	return table.Column{Heading: heading, Numeric: true, Optional: true}
}

func at(column []record.Number, row int) record.Number {
	if row < 0 || row >= len(column) {
		return record.None()
	}
	return column[row]
}

// measured is the cell of a size or a time, for which zero means that there is none.
func measured(n record.Number, spell func(record.Number) string) table.Cell {
	if n <= 0 {
		n = record.None()
	}
	return table.Number(n, spell)
}

func meshAt(study *record.Study, row int) record.Mesh {
	if row < len(study.Meshes) {
		return study.Meshes[row]
	}
	return record.Mesh{}
}

// meshTable has a row for each mesh. A pairwise order stands on the finer of its two rows.
func meshTable(study *record.Study) table.Table {
	t := table.Table{Caption: "Meshes", Columns: []table.Column{
		sizeColumn(study), optional("Δt"), optional("nodes"),
	}}
	for _, column := range study.Errors {
		t.Caption = "Errors, and the order from each mesh to the next"
		t.Columns = append(t.Columns, numeric(column.Name),
			table.Column{Heading: "order", Fields: []string{column.Name + " order"}, Numeric: true, Attached: true})
	}
	for _, column := range study.Values {
		t.Columns = append(t.Columns, numeric(column.Name))
	}
	t.Columns = append(t.Columns, table.Column{Heading: "seconds", Numeric: true, Optional: true, Attached: true})
	for row, h := range study.H {
		mesh, nodes := meshAt(study, row), table.Cell{}
		if mesh.Nodes > 0 {
			nodes.Text = fmt.Sprint(mesh.Nodes)
		}
		if study.RefinesDt {
			mesh.Dt = 0
		}
		cells := []table.Cell{table.Number(h, words.Size), measured(mesh.Dt, words.Size), nodes}
		for _, column := range study.Errors {
			fit, _ := study.Orders.Get(column.Name)
			cells = append(cells, table.Number(at(column.Value, row), words.Error), table.Number(at(fit.Pairwise, row-1), words.Order))
		}
		for _, column := range study.Values {
			cells = append(cells, table.Number(at(column.Value, row), words.Value))
		}
		t.Add(append(cells, measured(mesh.Seconds, words.Rough))...)
	}
	return t.Trim()
}

func orderTable(run *record.Run, study *record.Study) table.Table {
	t := table.Table{Caption: "Fitted orders", Columns: []table.Column{
		{Heading: "error", Key: true}, slopeColumn, trueOrderColumn, numeric("tail"), optional("corrected"),
		{Heading: "verdict"}, targetColumn(run, study),
	}}
	for _, entry := range study.Orders {
		fit := entry.Value
		t.Add(table.Text(entry.Name), table.Number(fit.Order, words.Order), trueOrderCell(fit), table.Number(fit.Tail, words.Order),
			table.Number(fit.Corrected, words.Order), verdictCell(fit.Verdict), measured(fit.TargetH, words.Rough))
	}
	return t.Trim()
}

func richardsonTable(run *record.Run, study *record.Study) table.Table {
	t := table.Table{Caption: "Richardson extrapolation from the finest meshes", Columns: []table.Column{
		{Heading: "value", Key: true}, numeric("order"), optional("assumed order"), numeric("extrapolated"),
		{Heading: "limit", Fields: []string{"limit low", "limit high"}, Optional: true},
		{Heading: "GCI", Fields: []string{"GCI (fraction)"}, Numeric: true}, {Heading: "verdict"}, targetColumn(run, study),
	}}
	for _, entry := range study.Richardson {
		limit := entry.Value
		ends := table.Cell{Text: words.Limit(limit.Range), Numbers: []record.Number{record.None()}}
		if limit.Range != nil {
			ends.Numbers = limit.Range[:]
		} else if limit.NoRange != "" {
			ends.Text = "cannot tell"
		}
		t.Add(table.Text(entry.Name), table.Number(limit.Order, words.Order), measured(record.Number(limit.AssumedOrder), words.Size),
			table.Number(limit.Extrapolated, words.Value), ends, table.Number(limit.GCI, words.Percent), verdictCell(limit.Verdict),
			measured(limit.TargetH, words.Rough))
	}
	return t.Trim()
}

// workTable has a row for each scheme and mesh whose processor time was measured.
func workTable(entries group) table.Table {
	t := table.Table{Caption: "Work and precision", Columns: []table.Column{
		{Heading: "scheme", Key: true, Optional: true}, sizeColumn(entries[0]), numeric("processor seconds"),
	}}
	names := entries.fitted()
	for _, name := range names {
		t.Columns = append(t.Columns, optional(name))
	}
	for _, study := range entries {
		for row, h := range study.H {
			seconds := meshAt(study, row).ProcessorSeconds
			if seconds > 0 && len(study.Errors) > 0 {
				cells := []table.Cell{table.Text(study.Scheme), table.Number(h, words.Size), table.Number(seconds, words.Rough)}
				for _, name := range names {
					column, _ := study.Errors.Get(name)
					cells = append(cells, table.Number(at(column, row), words.Error))
				}
				t.Add(cells...)
			}
		}
	}
	return t.Trim()
}

func sweepTable(entries group) table.Table {
	sweep := entries[0].Sweep
	t := table.Table{Caption: fmt.Sprintf("Orders of %s against %s", sweep.Study, sweep.Parameter), Columns: []table.Column{
		{Heading: "error", Key: true}, {Heading: "scheme", Key: true, Optional: true},
		{Heading: sweep.Parameter, Numeric: true, Key: true}, slopeColumn, trueOrderColumn, {Heading: "verdict"},
	}}
	for _, name := range entries.fitted() {
		for _, study := range entries {
			fit := fitOf(study, name)
			if study.Failure != "" {
				fit.Verdict = "failed"
			}
			t.Add(table.Text(name), table.Text(study.Scheme), table.Number(study.Sweep.Value, words.Value),
				table.Number(fit.Order, words.Order), trueOrderCell(fit), verdictCell(fit.Verdict))
		}
	}
	return t.Trim()
}
