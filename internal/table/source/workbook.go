package source

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"

	"github.com/convstudy/convstudy/internal/table"
)

const (
	maxUnpacked = 16 << 20
	maxSheets   = 64
)

func readWorkbook(name string, data []byte, sheet string, options table.Options) (table.Source, error) {
	found, err := vet(data)
	if err != nil {
		return table.Source{}, fmt.Errorf("%s: %w", name, err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return table.Source{}, fmt.Errorf("%s: %w", name, damaged(err))
	}
	defer func() { _ = book.Close() }() // it has only temporary files to remove, and the limits allow none
	if sheet, err = chooseSheet(book, sheet, options); err != nil {
		return table.Source{}, fmt.Errorf("%s: %w", name, err)
	}
	source, err := readSheet(book, sheet)
	if source.Name = fmt.Sprintf("%s[%s]", name, sheet); err != nil {
		return source, fmt.Errorf("%s: %w", source.Name, err)
	}
	source.Notes = []string{fmt.Sprintf("read the sheet %q", sheet)}
	if found.uncomputed {
		source.Caveat = "some formulas of this workbook have no stored result, and were read as empty: open it in a spreadsheet program and save it"
	}
	return source, nil
}

func damaged(err error) error {
	return fmt.Errorf("this is not a whole .xlsx workbook (%w); save it again as .xlsx, or as CSV", err)
}

func chooseSheet(book *excelize.File, asked string, options table.Options) (string, error) {
	sheets := book.GetSheetList()
	switch {
	case len(sheets) == 0:
		return "", damaged(errors.New("it has no sheets"))
	case len(sheets) > maxSheets:
		return "", fmt.Errorf("there are more than the limit of %d sheets; save the one with the table by itself", maxSheets)
	case asked != "":
		if at := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, asked) }); at >= 0 {
			return sheets[at], nil
		}
		return "", fmt.Errorf("--sheet %q: there is no such sheet; give one of %s", asked, quoted(sheets))
	case len(sheets) == 1:
		return sheets[0], nil
	}
	filled := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool {
		source, err := readSheet(book, sheet)
		return err == nil && !table.Holds(source, options)
	})
	switch len(filled) {
	case 0:
		return "", fmt.Errorf("none of the sheets %s holds a table; give one a row for each mesh, with its size and its error", quoted(sheets))
	case 1:
		return filled[0], nil
	}
	return "", fmt.Errorf("each of the sheets %s holds a table; choose one with --sheet", quoted(filled))
}

func quoted(names []string) string {
	all := make([]string, len(names))
	for i, name := range names {
		all[i] = fmt.Sprintf("%.40q", name)
	}
	return strings.Join(all, ", ")
}

// readSheet gives the numbers that are stored, whatever digits are shown. Its lines are the sheet's rows.
func readSheet(book *excelize.File, sheet string) (table.Source, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return table.Source{}, damaged(err)
	}
	// The rows are measured as they come, and written again once the widest is known.
	var measured, padded grid
	var filled [][]string
	width := 0
	for number := 1; rows.Next(); number++ {
		cells, err := rows.Columns()
		if err != nil {
			return table.Source{}, damaged(err)
		}
		if len(cells) == 0 {
			continue
		}
		if err := measured.addRow(number, cells); err != nil {
			return table.Source{}, err
		}
		filled, width = append(filled, cells), max(width, len(cells))
	}
	if err := rows.Close(); err != nil {
		return table.Source{}, damaged(err)
	}
	for i, cells := range filled {
		if err := padded.addRow(measured.lines[i], append(cells, make([]string, width-len(cells))...)); err != nil {
			return table.Source{}, err
		}
	}
	return padded.source(), nil
}

// survey is what a first pass over a workbook's XML finds.
type survey struct {
	// sharedString is the most bytes in one, and row the most values in one.
	sharedString, row int64
	// uncomputed tells of a formula with no result, as a script leaves it.
	uncomputed bool
}

// vet refuses what excelize would read slowly, or only in part: it takes broken XML for the end of a sheet.
func vet(data []byte) (found survey, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return found, damaged(err)
	}
	tooLarge := fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save the sheet with the table by itself, or as CSV", maxUnpacked>>20)
	left := uint64(maxUnpacked)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return found, tooLarge
		}
		left -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		if name := strings.ToLower(part.Name); strings.HasSuffix(name, ".xml") && (strings.Contains(name, "sheet") || strings.Contains(name, "strings")) {
			if err := found.add(part); err != nil {
				return found, damaged(err)
			}
		}
	}
	// Cells may share one string, so a single row can be far larger than the file.
	if found.sharedString*found.row > maxUnpacked {
		return found, tooLarge
	}
	return found, nil
}

func (s *survey) add(part *zip.File) error {
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = charset.NewReaderLabel
	var start, values int64
	inside, awaited, isText := "", false, false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch element := token.(type) {
		case xml.StartElement:
			switch inside = element.Name.Local; inside {
			case "si":
				start = decoder.InputOffset()
			case "row":
				values = 0
			case "c":
				isText = slices.ContainsFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == "t" && a.Value == "str" })
			case "f":
				awaited = true
			case "v":
				values++
				s.row, awaited = max(s.row, values), awaited && !isText
			}
		case xml.CharData:
			awaited = awaited && inside != "v"
		case xml.EndElement:
			switch element.Name.Local {
			case "si":
				s.sharedString = max(s.sharedString, decoder.InputOffset()-start)
			case "c":
				s.uncomputed, awaited = s.uncomputed || awaited, false
			}
		}
	}
}
