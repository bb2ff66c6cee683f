package table

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// labelledRow is a line of a table that has a column for each mesh: a name, then a cell for each.
type labelledRow struct {
	line
	label  string
	values []cell
}

// meshRow is the labelledRow that gives the meshes, and so shows how to cut the others.
type meshRow struct {
	labelledRow
	separator  separator
	labelCells int
	// rateCells counts the columns of rates that follow the meshes.
	rateCells int
	// key names the labels, if the row is so plainly the meshes that they may be numbers.
	key string
}

var (
	startsWithNumber = regexp.MustCompile(`^[\s|"]*[\d.]+(?:[^/\d.]|/\d)`)
	endsWithNumbers  = regexp.MustCompile(`\d[^\d.].*\d[^\pL]*(?:\pL[\pL ]*[^\pL\d]*)?$`)
	meshHeading      = regexp.MustCompile(`^(.+?) ?= ?(\S+)$`)
	meshWord         = anyOf(`(?i)mesh(?:es)?|grids?|resolution|size`)
)

// turnSideways gives each mesh a row, in the tables that give each a column.
func turnSideways(lines []line, options Options) ([]line, error) {
	var plain []line
	for i := 0; i < len(lines); i++ {
		meshes, found := findMeshRow(lines[i], options)
		if !found {
			plain = append(plain, lines[i])
			continue
		}
		above, upright := meshes.rowsAbove(plain, options)
		below, used, err := meshes.rowsBelow(lines[i+1:], options)
		if upright || len(above)+len(below) == 0 {
			plain = append(plain, lines[i])
			continue
		}
		if err != nil {
			return nil, err
		}
		plain = append(plain[:len(plain)-len(above)], turn(slices.Concat(above, []labelledRow{meshes.labelledRow}, below), meshes.number)...)
		i += used
	}
	return plain, nil
}

func findMeshRow(l line, options Options) (meshRow, bool) {
	if l.comment || l.zone || l.fields != nil || startsWithNumber.MatchString(l.text) || !endsWithNumbers.MatchString(l.text) {
		return meshRow{}, false
	}
	for _, sep := range separators {
		if sep != spaces && !strings.ContainsRune(l.text, rune(sep)) {
			continue
		}
		cells := cutRow(l, sep).cells
		for len(cells) > 0 && cells[len(cells)-1].text == "" {
			cells = cells[:len(cells)-1]
		}
		m := meshRow{labelledRow: labelledRow{line: l}, separator: sep}
		if last := len(cells) - 1; last > 0 && roleOf(cleanName(cells[last].text)) == rateRole {
			cells, m.rateCells = cells[:last], 1
		}
		if m.label, m.values = namedMeshes(cells); len(m.values) == len(cells)-1 {
			m.key = cleanName(cells[0].text)
		} else if len(m.values) == 0 {
			first := slices.IndexFunc(cells, func(c cell) bool { return c.kind == number })
			if first < 1 {
				continue
			}
			m.label, m.values = labelOf(cells[:first]), cells[first:]
		}
		if m.labelCells = len(cells) - len(m.values); len(cells) <= MaxColumns && m.givesMeshes(options) {
			return m, true
		}
	}
	return meshRow{}, false
}

// namedMeshes reads the cells like "N = 10" that end a row.
func namedMeshes(cells []cell) (name string, values []cell) {
	for _, c := range slices.Backward(cells) {
		parts := meshHeading.FindStringSubmatch(cleanName(c.text))
		if parts == nil || name != "" && parts[1] != name {
			break
		}
		name, c.text = parts[1], parts[2]
		values = slices.Insert(values, 0, parseCell(c.field))
	}
	return name, values
}

func labelOf(cells []cell) string {
	return strings.Trim(strings.Join(strings.Fields(strings.Join(texts(cells), " ")), " "), " =:")
}

// givesMeshes also reduces a corner like "method \ N" to the name of the meshes.
func (m *meshRow) givesMeshes(options Options) bool {
	numbers := (&column{cells: m.values}).numbers()
	if len(numbers) < 2 || count(m.values, number) < len(numbers) || !monotone(numbers) && !slices.ContainsFunc(m.values, cell.inDoubt) {
		return false
	}
	if m.label == "" {
		m.label = "mesh"
		return len(numbers) > 2 && slices.Min(numbers) > 0 && !math.IsInf(slices.Max(numbers), 0)
	}
	for _, name := range []string{m.label, strings.TrimSpace(m.label[strings.LastIndexAny(m.label, `\/`)+1:])} {
		if roleOf(name).orders() || meshWord.MatchString(name) || name != "" && strings.EqualFold(name, options.Size+options.Count+options.Level) {
			if corner := strings.LastIndex(m.label, `\`); corner > 0 && name != m.label {
				m.key = strings.TrimSpace(m.label[:corner])
			}
			m.label = name
			return !roleOf(m.key).orders()
		}
	}
	return false
}

// beside reads l as another row of m's table. It may have too few values or too many.
func (m meshRow) beside(l line) (labelledRow, bool) {
	cells := cutRow(l, m.separator).cells
	if len(cells) > m.labelCells+len(m.values) {
		cells = cells[:len(cells)-m.rateCells]
	}
	if m.key != "" && len(cells) == m.labelCells+len(m.values) && cells[0].kind == number {
		cells[0] = cell{field: field{text: m.key + " = " + cells[0].text}, kind: word}
	}
	first := min(m.labelCells, len(cells))
	if m.separator == spaces {
		for first = len(cells); first > 0 && cells[first-1].kind != word; {
			first--
		}
		// A label may end in a number, as "degree 2" does.
		if first > 0 && len(cells)-first == len(m.values)+1 && whole(cells[first].value) {
			first++
		}
	}
	r := labelledRow{line: l, label: labelOf(cells[:first]), values: cells[first:]}
	for len(r.values) > len(m.values) && r.values[len(r.values)-1].text == "" {
		r.values = r.values[:len(r.values)-1]
	}
	isRate := roleOf(r.label) == rateRole
	if isRate && len(r.values) == len(m.values)-1 {
		r.values = slices.Concat([]cell{absentCell}, r.values)
	}
	enough := count(cells, number) >= 2 || count(r.values, number) == 1 && len(r.values) == len(m.values)
	return r, !l.comment && l.fields == nil && enough && count(cells[:min(first, 1)], number) == 0 && (first > 0 || m.separator != spaces) &&
		(!isRate || len(r.values) == len(m.values))
}

// rowsAbove reports upright if a header or a repeated label shows that the labels are just a column of a plain table.
func (m meshRow) rowsAbove(lines []line, options Options) (rows []labelledRow, upright bool) {
	for _, l := range slices.Backward(lines[max(len(lines)-MaxColumns, 0):]) {
		r, ok := m.beside(l)
		if !ok || len(r.values) != len(m.values) {
			cells := cutRow(l, m.separator).cells
			return rows, l.fields == nil && len(cells) == m.labelCells+len(m.values) && recognised(texts(cells[m.labelCells:]), options) && count(cells, number) == 0
		}
		if r.label == m.label || r.label == "" {
			return nil, true
		}
		rows = slices.Insert(rows, 0, r)
	}
	return rows, false
}

// rowsBelow puts a heading between the rows, such as a method's name, before the labels that follow it.
func (m meshRow) rowsBelow(lines []line, options Options) (rows []labelledRow, used int, err error) {
	heading, pending := "", false
	for i, l := range lines[:min(len(lines), 2*MaxColumns)] {
		if l.comment {
			continue
		}
		r, ok := m.beside(l)
		if next, isMeshRow := findMeshRow(l, options); isMeshRow && (next.label == m.label || pending) || !ok && pending || l.fenced || len(rows) == 0 && ok && r.label == "" {
			break
		}
		if pending = !ok; pending {
			heading = titleOf(l.text)
			continue
		}
		if len(r.values) != len(m.values) {
			if count(r.values, number) < 2 && len(rows) > 0 && l.number > rows[len(rows)-1].number+1 {
				break
			}
			if err == nil {
				err = failAt(l.number, "this row ends in %d numbers, but line %d has %d meshes; give a number for each, with - for a missing one and NaN for a failed run", len(r.values), m.number, len(m.values))
			}
		}
		r.label = strings.TrimSpace(heading + " " + r.label)
		rows, used = append(rows, r), i+1
	}
	return rows, used, err
}

func turn(rows []labelledRow, number int) []line {
	var labels []string
	for _, r := range rows {
		labels = append(labels, r.label)
	}
	lines := []line{headerLine(number, labels)}
	for k := range rows[0].values {
		var fields []field
		for _, r := range rows {
			fields = append(fields, field{text: r.values[k].text, line: r.number})
		}
		lines = append(lines, cutLine(number, fields))
	}
	return lines
}
