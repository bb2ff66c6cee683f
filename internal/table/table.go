// Package table reads mesh sizes and errors from the tables that some other program printed.
//
// It works in steps. The names of a step's files start with the word given here.
//
//  1. text: splitLines cleans the lines, and cutRow cuts one into cells.
//  2. form: Tecplot files, logs and tables with a column for each mesh become plain rows.
//  3. find: findBlocks finds the tables among the lines.
//  4. name: newSheet finds a table's header, and names its columns.
//  5. series: split parts its rows into series.
//  6. role: choose takes one column of a series for the mesh size, and others for errors or values.
//
// What is ambiguous is refused, with the line or column, the cause and the cure.
package table

import (
	"errors"
	"fmt"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// The limits of one file.
const (
	MaxBytes   = 4 << 20
	MaxColumns = 256
	MaxCells   = 250_000
	MaxLines   = 10 * maxRows

	maxRows   = 10_000
	maxSeries = 100
)

// Source is the text of a file, or that of the cells of a page or a workbook.
type Source struct {
	// Name is what messages call it.
	Name string
	Text string
	// Lines gives the number of each line of Text in the file, if that is not its place in Text.
	Lines []int
	// Notes say how the file was read.
	Notes []string
	// Caveat says why cells may be missing. It is added to a refusal, or else is a warning.
	Caveat string
}

// Options are the flags that choose rows and columns. A column is a name or a number from 1.
// What is left out is found from the table.
type Options struct {
	// Size is the column of h. Count is instead a column of N, with h = N^(−1/Dim), and Level one of refinement levels.
	Size, Count, Level string
	// Dim is 0 if not given.
	Dim int
	// Ratio is the refinement from each level to the next or, with no Level, from each row to the next. It is 0 if not given.
	Ratio float64
	// Errors tend to zero, Values to an unknown limit. If either is given, no other column is taken.
	Errors, Values []string
	// Group are the columns whose values name the series, or just "none".
	Group []string
	// Finest is the number of rows to keep in each series, or 0 for all.
	Finest int
}

// Column has a number for each row of its table.
type Column struct {
	Name    string
	Numbers []float64
	// Absent marks cells that were empty or a dash. Their Numbers are NaN,
	// but unlike a NaN that was printed, they are to be left out of a fit.
	Absent []bool
}

// Table is the numbers to fit. Rows run from coarse to fine, and no two columns share a name.
type Table struct {
	H              []float64
	Errors, Values []Column
}

// Series is one sequence of meshes in a file.
type Series struct {
	Table
	// Title describes it for a reader.
	Title string
	// Heading tells its table or zone from the file's others, and Keys tell it from the other series there.
	// Both are empty where there are no others.
	Heading string
	Keys    []string
	// TimeStep tells that H is named like a step in time.
	TimeStep bool
	// Notes say which columns were taken, and how.
	Notes []string
	// Warnings say what was assumed or left out that could change the result.
	Warnings []record.Warning

	sheet *sheet
}

// Read finds every series in a source.
func Read(source Source, options Options) ([]Series, error) {
	all, err := read(source, options)
	switch {
	case source.Caveat == "":
	case err != nil:
		err = fmt.Errorf("%w (%s)", err, source.Caveat)
	default:
		all[0].Warnings = append(all[0].Warnings, warning.New(warning.LeftOut, "%s", source.Caveat))
	}
	if at, ok := errors.AsType[lineError](err); ok {
		return nil, fmt.Errorf("%s:%d: %w", source.Name, at.line, err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source.Name, err)
	}
	return all, nil
}

// Holds reports whether a source has something like a table in it, even one that Read would refuse.
func Holds(source Source, options Options) bool {
	lines, declared, err := splitLines(source)
	if err != nil {
		return true
	}
	l, err := findLayout(lines, declared, options)
	rows := 0
	for i := 0; err == nil && i < len(lines) && rows < 2; i++ {
		// Prose in a single cell is no row, whatever numbers it has.
		if r := cutRow(lines[i], l.separator); l.holds(r) && (l.separator != spaces || count(r.cells, word) == 0) {
			rows++
		}
	}
	return rows == 2
}

func read(source Source, options Options) ([]Series, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	lines, declared, err := splitLines(source)
	if err != nil {
		return nil, err
	}
	for _, step := range []func([]line, Options) ([]line, error){refuseCrash, plainTecplot, repeatLabels, turnSideways, tabulateLog} {
		if lines, err = step(lines, options); err != nil {
			return nil, err
		}
	}
	blocks, err := findBlocks(lines, declared, options)
	if err != nil {
		return nil, err
	}
	sheets, err := newSheets(blocks, options)
	if err != nil {
		return nil, err
	}
	for _, s := range sheets {
		s.notes = append(s.notes, source.Notes...)
	}
	return readSheets(sheets, options)
}

// readSheets passes over a table with nothing to fit, such as one of timings, if another has something.
func readSheets(sheets []*sheet, options Options) ([]Series, error) {
	var all []Series
	var skipped []record.Warning
	var firstFault error
	for _, s := range sheets {
		found, err := s.readSeries(options)
		switch {
		case err == nil:
			all = append(all, found...)
		case len(sheets) == 1:
			return nil, err
		case s.lacksFit(options):
			skipped = append(skipped, warning.New(warning.LeftOut, "the table at line %d has no column to fit, and was left out", s.rows[0].number))
			if firstFault == nil {
				firstFault = located(s.rows[0].number, err)
			}
		default:
			return nil, located(s.rows[0].number, err)
		}
		if len(all) > maxSeries {
			return nil, tooManySeries(s.rows[0].number)
		}
	}
	if len(all) == 0 {
		return nil, firstFault
	}
	all[0].Warnings = append(all[0].Warnings, skipped...)
	return all, nil
}

func (s *sheet) readSeries(options Options) ([]Series, error) {
	parts, err := s.split(options)
	if err != nil {
		return nil, err
	}
	all := make([]Series, len(parts))
	for i, part := range parts {
		if err = part.choose(options); err == nil {
			all[i], err = part.export(options.Finest)
		}
		if err != nil && len(parts) > 1 {
			return nil, located(part.rows[0].number, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// byRow tells that no column gives the mesh size.
func (o Options) byRow() bool { return o.Ratio != 0 && o.Level == "" }

func (o Options) namesMesh() bool { return o.Size+o.Count+o.Level != "" }

func (o Options) namesFitted() bool { return len(o.Errors)+len(o.Values) > 0 }

func (o Options) check() error {
	switch {
	case o.Size != "" && o.Count != "":
		return errors.New("--size and --count both give the mesh size; keep one")
	case (o.Ratio != 0 || o.Level != "") && (o.Size+o.Count != "" || o.Dim != 0):
		return errors.New("--ratio and --level give the mesh size themselves; drop them, or drop --size, --count and --dim")
	case o.Ratio != 0 && !(o.Ratio > 1):
		return fmt.Errorf("--ratio is %g; give how many times finer each mesh is than the one before, such as 2", o.Ratio)
	case o.Dim < 0:
		return fmt.Errorf("--dim is %d; give the number of dimensions, 1 or more", o.Dim)
	case o.Size != "" && o.Dim != 0:
		return errors.New("--dim turns a count into a size, so it does not go with --size; drop it, or use --count")
	case o.Finest < 0 || o.Finest == 1:
		return fmt.Errorf("--finest is %d, but an order takes two meshes; give 2 or more", o.Finest)
	}
	return nil
}
