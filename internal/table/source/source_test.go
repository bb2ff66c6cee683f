package source

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/convstudy/convstudy/internal/table"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// describe gives the series that a file holds, or its refusal.
func describe(data []byte, sheet string) string {
	source, err := Read("f", bytes.NewReader(data), sheet, table.Options{})
	if err != nil {
		return err.Error()
	}
	all, err := table.Read(source, table.Options{})
	if err != nil {
		return err.Error()
	}
	text := ""
	for _, series := range all {
		text += fmt.Sprint(series.Heading, series.Keys, series.H)
		for _, column := range series.Errors {
			text += fmt.Sprint(column.Name, column.Numbers)
		}
	}
	return text
}

var pages = map[string]string{
	"<table><tr><td>h<td>e<tr><td><math><mfrac><mn>1</mn><mn>4</mn></mfrac></math><td>4<tr><td><math><msup><mn>2</mn><mrow><mo>−</mo><mn>3</mn></mrow></msup></math><td>1": "[] [0.25 0.125]e[4 1]",
	`{"h": [2, 1], "e": [4, 1]}`: "this is JSON",
	"<table><tr><th><i>h</i><th>L<sup>2</sup>&nbsp;error<tr><td>0.2<td>4&times;10<sup>&minus;2</sup><tr><td>0.1<td>1e-2": "[] [0.2 0.1]L^2 error[0.04 0.01]",
	"<p>Error over h</p><script>'<td>1'</script><TABLE><tr><td>0.2<td>.4<td>.6<tr><td>0.1<td>.1<td>.3</TABLE>":           "[] [0.2 0.1]column 2[0.4 0.1]column 3[0.6 0.3]",
	"<table><tr><th rowspan=2>k<th rowspan=2>h<th colspan=2>u<tr><th>error<th>error<tr><td rowspan=2>1<td>2<td>4<td>5<tr><td>1<td>1<td>2" +
		"<tr><td rowspan=2>2<td>2<td>8<td>9<tr><td>1<td>1<td>3": "[1] [2 1]u error[4 1]u error (column 4)[5 2][2] [2 1]u error[8 1]",
	"<h2>A</h2><table><tr><td>h<td>e<tr><td>2<td>4<tr><td>1<td>1</table><table><caption>B</caption><tr><td>h<td>e<tr><td>2<td>2<tr><td>1<td>1": "A[] [2 1]e[4 1]B[] [2 1]e[2 1]",
	"<table><tr><th><th>L2<tr><th>h<th><tr><th>2<td>4<tr><th>1<td>1":                                                                           "[] [2 1]L2[4 1]",
	"<table>\n<tr><td>h<td>e\n<tr><td>4<td>16<tr><td>2<td>4\n\n<tr><td>1<td>crashed":                                                           `f:5: "crashed"`,
	"<table><tr><td colspan=1000000000>x":                                                                                                      "limit of 256 columns",
	"<table><tr><td colspan=250 rowspan=9999>x" + strings.Repeat("<tr><td>1", 2000):                                                            "limit of 250000 cells",
}

func TestPages(t *testing.T) {
	for page, want := range pages {
		if got := describe([]byte(page), ""); !strings.Contains(got, want) {
			t.Errorf("%.80s: got %s, want %s", page, got, want)
		}
	}
}

// workbook has a sheet of notes, and the named sheets with a table each, shown to two decimals.
func workbook(t testing.TB, sheets ...string) []byte {
	book := excelize.NewFile()
	must(t, book.SetCellValue("Sheet1", "A1", "Run 3 of 5"))
	style, err := book.NewStyle(&excelize.Style{NumFmt: 2})
	must(t, err)
	for i, sheet := range sheets {
		_, err := book.NewSheet(sheet)
		must(t, err)
		must(t, book.SetCellValue(sheet, "A1", "A title"))
		must(t, book.SetSheetRow(sheet, "B3", &[]string{"h", "L2\nerror"}))
		must(t, book.SetSheetRow(sheet, "B4", &[]float64{0.25, 0.004 * float64(i+1)}))
		must(t, book.SetSheetRow(sheet, "B5", &[]float64{0.125, 0.001}))
		must(t, book.SetCellStyle(sheet, "B4", "C5", style))
	}
	data, err := book.WriteToBuffer()
	must(t, err)
	return data.Bytes()
}

// edited replaces text in every part of a workbook.
func edited(t testing.TB, data []byte, oldNew ...string) []byte {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range archive.File {
		r, err := part.Open()
		must(t, err)
		content, err := io.ReadAll(r)
		must(t, err)
		entry, err := w.Create(part.Name)
		must(t, err)
		_, err = strings.NewReplacer(oldNew...).WriteString(entry, string(content))
		must(t, err)
	}
	must(t, w.Close())
	return out.Bytes()
}

// terabyte is an archive whose one part claims to unpack to that much.
func terabyte(t testing.TB) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	must(t, err)
	must(t, w.Close())
	return out.Bytes()
}

func TestWorkbooks(t *testing.T) {
	one, two := workbook(t, "Space"), workbook(t, "Space", "Time")
	for _, c := range []struct {
		name        string
		data        []byte
		sheet, want string
	}{
		{"the only table", one, "", "[0.25 0.125]L2 error[0.004 0.001]"},
		{"a named sheet", two, "time", "L2 error[0.008 0.001]"},
		{"two tables", two, "", `"Space", "Time" holds a table; choose one with --sheet`},
		{"no such sheet", two, "x", `give one of "Sheet1", "Space", "Time"`},
		{"no workbook", []byte("h,e"), "x", "drop --sheet"},
		{"a row's number", edited(t, one, "<v>0.125</v>", "<v>0</v>"), "", "f[Space]:5: "},
		{"a formula with no result", edited(t, one, "<v>0.125</v>", "<f>B4/2</f><v/>"), "", "no stored result"},
		{"a cut-off file", one[:len(one)/2], "", "not a whole .xlsx workbook"},
		{"a broken sheet", edited(t, one, `<row r="5"`, `<row r="5" <`), "", "not a whole .xlsx workbook"},
		{"a far cell", edited(t, one, `r="C5"`, `r="XFD5"`), "", "limit of 256 columns"},
		{"a terabyte", terabyte(t), "", "limit of 16 MiB"},
		{"large parts", edited(t, one, "<sheetData>", "<sheetData>"+strings.Repeat(" ", maxUnpacked/2)), "", "limit of 16 MiB"},
		{"a shared string", edited(t, one, "A title", strings.Repeat("x", 30_000), `<c r="C5"`, strings.Repeat(`<c t="s"><v>1</v></c>`, 1000)+`<c r="C5"`), "", "limit of 16 MiB"},
	} {
		if got := describe(c.data, c.sheet); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestALegacyEncodingIsNoted(t *testing.T) {
	got, err := Read("f", strings.NewReader("f\xfcr"), "", table.Options{})
	if err != nil || got.Text != "für" || !strings.Contains(fmt.Sprint(got.Notes), "Windows-1252") {
		t.Errorf("got %+v, %v", got, err)
	}
}

// FuzzRead reads its input as a page, and as the rows of a sheet.
func FuzzRead(f *testing.F) {
	for page := range pages {
		f.Add(page[:min(len(page), 300)])
	}
	f.Add(`<row r="2"><c r="A2" t="s"><v>1</v></c><c t="inlineStr"><is><t>h</t></is></c><c><f>1</f><v>2</v></c></row>`)
	book := workbook(f, "S")
	f.Fuzz(func(t *testing.T, text string) {
		data := []byte(text)
		if strings.HasPrefix(text, "<row") {
			data = edited(t, book, `<row r="3"`, text+`<row r="3"`)
		}
		source, err := Read("f", bytes.NewReader(data), "", table.Options{})
		if err != nil && !strings.HasPrefix(err.Error(), "f") || err == nil && source.Lines != nil && len(source.Lines) != strings.Count(source.Text, "\n") {
			t.Fatalf("got %+v, %v", source, err)
		}
	})
}
