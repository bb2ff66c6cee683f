package table

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/textfile"
)

// readText reads a text that holds one series.
func readText(text string, options Options) (Series, error) {
	all, err := Read(Source{Name: "t", Text: text}, options)
	if err != nil {
		return Series{}, err
	}
	if len(all) != 1 {
		return Series{}, fmt.Errorf("found %d series", len(all))
	}
	return all[0], nil
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return x == y || math.Abs(x-y) <= 1e-12*math.Abs(y) || math.IsNaN(x) && math.IsNaN(y)
	})
}

func names(columns []Column) string {
	var all []string
	for _, c := range columns {
		all = append(all, c.Name)
	}
	return strings.Join(all, "|")
}

// Each layout holds h = 1/4, 1/8, 1/16 and, in its first column of errors, 0.16, 0.04, 0.01.
var layouts = []struct {
	name, text, errors string
	options            Options
}{
	{name: "csv", text: "h,error\n0.25,0.16\n0.125,0.04\n0.0625,0.01", errors: "error"},
	{name: "shuffled, with empty rows", text: "error,h\n\n0.04,0.125\n,\n0.01,0.0625\n0.16,0.25\n", errors: "error"},
	{name: "no header", text: "0.25 0.16\n0.125 0.04\n0.0625 0.01", errors: "column 2"},
	{name: "no header, counts", text: "# heat solver\n4 0.16\n8 0.04\n16 0.01", errors: "column 2"},
	{name: "no header, index and rates", text: "1 0.25 0.16 0\n2 0.125 0.04 2.0\n3 0.0625 0.01 2.0", errors: "column 3"},
	{name: "no header, short first row", text: " 4  1.6e-1\n 8  4.0e-2  2.00\n16  1.0e-2  2.00", errors: "column 2"},
	{name: "quoted", text: "\"h\",\"error, \"\"L2\"\"\"\n\"0,25\",\"0,16\"\n\"0,125\",\"0,04\"\n\"0,0625\",\"0,01\"", errors: `error, "L2"`},
	{name: "declared separator", text: "sep=:\nh:error\n0.25:0.16\n0.125:0.04\n0.0625:0.01", errors: "error"},
	{name: "spaces and decimal commas", text: "h error\n0,25 0,16\n0,125 0,04\n0,0625 0,01", errors: "error"},
	{name: "tabs", text: "mesh size\tL2 error\tnote\n0.25\t0.16\t\n0.125\t0.04\tok then\n0.0625\t0.01\t", errors: "L2 error"},
	{name: "tabs as padding", text: "h\t\terror\n0.25\t\t0.16\n0.125\t\t0.04\n0.06250000\t0.01", errors: "error"},
	{name: "trailing separators", text: "h,error\n0.25,0.16,\n0.125,0.04,\n0.0625,0.01,", errors: "error"},
	{name: "units row", text: "h;error\n[m];[-]\n0.25;0.16\n0.125;0.04\n0.0625;0.01", errors: "error"},
	{name: "title and footer", text: "Run 3 of 5\n\nh error\n0.25 0.16\n0.125 0.04 # again\n0.0625 0.01\nDone in 3 s on 4 cores", errors: "error"},
	{name: "summary row", text: "h,error,rate\n0.25,0.16\n0.125,0.04,2\n0.0625,0.01,2\nmean,,2", errors: "error"},
	{name: "numpy", text: "# h,error\n2.5e-01,1.6e-01\n1.25e-01,4e-02\n6.25e-02,1e-02", errors: "error"},
	{name: "pandas csv", text: ",h,u\n0,0.25,0.16\n1,0.125,0.04\n2,0.0625,0.01", errors: "u"},
	{name: "pandas unnamed", text: ",0,1\n0,0.25,0.16\n1,0.125,0.04\n2,0.0625,0.01", errors: "column 3"},
	{name: "pandas printed", text: "        h  L2 error\n0  0.2500      0.16\n1  0.1250      0.04\n2  0.0625      0.01\n\n[3 rows x 2 columns]", errors: "L2 error"},
	{name: "pandas indexed by h", text: "        error\nh\n0.2500   0.16\n0.1250   0.04\n0.0625   0.01", errors: "error"},
	{name: "R", text: "\"h\" \"error\"\n\"1\" 0.25 0.16\n\"2\" 0.125 0.04\n\"3\" 0.0625 0.01", errors: "error"},
	{name: "names of two words", text: "N L2 error order max error order\n4 0.16 0.3\n8 0.04 2.0 0.2 0.6\n16 0.01 2.0 0.1 1.0", errors: "L2 error|max error"},
	{name: "named by place", text: "   h    error in u\n0.2500  1.60000e-1\n0.1250  4.00000e-2\n0.0625  1.00000e-2", errors: "error in u"},
	{name: "deal.II", options: Options{Count: "cells", Dim: 2}, errors: "L2|H1", text: `
cycle # cells # dofs         L2               H1
    0      16     25 1.600e-01    -    - 4.000e-01    -
    1      64     81 4.000e-02 4.00 2.00 2.000e-01 1.00
    2     256    289 1.000e-02 4.00 2.00 1.000e-01 1.00`},
	{name: "deal.II supercolumn", options: Options{Dim: 2}, errors: "H1", text: "n cells H1\n0 16 1.6e-01 -\n1 64 4.0e-02 2.00\n2 256 1.0e-02 2.00"},
	{name: "LaTeX", errors: "L^2 error", text: `\begin{tabular}{|c|c|c|} \toprule
$h$ & \multicolumn{1}{c}{$L^2$ error} & \textbf{EOC} \\ \midrule
$2^{-2}$ & $1.6 \times 10^{-1}$ & -- \\
$\frac{1}{8}$ & \num{4e-2} & 2.00 \\[2pt] % checked
1/16 & $1.0\cdot10^{-2}$ & 2.00 \\ \hline
\end{tabular}`},
	{name: "grouped header", errors: "u error|p error", text: "& \\multicolumn{2}{c}{u} & \\multicolumn{2}{c}{p}\\\\\nN & error & rate & error & rate\\\\\n4&0.16&&4&\\\\\n8&0.04&2&2&1\\\\\n16&0.01&2&1&1"},
	{name: "org", text: "| h | error |\n|---+---|\n| 0.25 | 0.16 |\n| 0.125 | 0.04 |\n| 0.0625 | **0.01** |", errors: "error"},
	{name: "rst", text: "====== =====\nh      error\n====== =====\n0.25   0.16\n0.125  0.04\n0.0625 0.01\n====== =====", errors: "error"},
	{name: "box", text: "┌──┬──┐\n│ Δx │ ‖e‖ │\n├──┼──┤\n│ 2⁻² │ \x1b[32m1.6×10⁻¹\x1b[0m │\n│ 2^-3 │ 4e−2 │\n│ 2**-4 │ 1% │\n└──┴──┘", errors: "‖e‖"},
	{name: "some uprights", text: "N | error rate\n4 | 0.16 -\n8 | 0.04 2\n16 | 0.01 2", errors: "error"},
	{name: "square meshes", text: "grid,error\n4x4,0.16\n8x8,0.04\n16×16,0.01", errors: "error"},
	{name: "costs are not errors", text: "level,h,u,time (s),iterations,p\n1,0.25,0.16,0.1,9,\n2,0.125,0.04,0.4,8,2.0\n3,0.0625,0.01,2,3,2.0", errors: "u"},
	{name: "fixed time step", text: "dt,dx,error\n0.001,0.25,0.16\n0.001,0.125,0.04\n0.001,0.0625,0.01", errors: "error"},
	{name: "repeated name", text: "h,error,error\n0.25,0.16,3\n0.125,0.04,2\n0.0625,0.01,1", errors: "error|error (column 3)"},
	{name: "numbers as names", text: "h,0.5,0.7\n0.25,0.16,3\n0.125,0.04,2\n0.0625,0.01,1", errors: "0.5|0.7"},
	{name: "log", text: "starting\nL2 error=0.16, N=4\nsolved in 3 steps\nL2 error = 0.04, N = 8\nL2 error: 0.01 N: 16", errors: "L2 error"},
	{name: "listed in a comment", text: "# columns: error, h\n0.16 0.25\n0.04 0.125\n0.01 0.0625", errors: "error"},
	{name: "rates in brackets", text: "|h|err|\n|0.25|1.6e-1 (-)|\n|0.125|4e-2 (2.00)|\n|0.0625|1e-2 (2.00)|", errors: "err"},
	{name: "chosen", options: Options{Size: "2", Errors: []string{"Time"}}, text: "N,x,time [s]\n4,0.25,0.16\n8,0.125,0.04\n16,0.0625,0.01", errors: "time [s]"},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.name, func(t *testing.T) {
			got, err := readText(c.text, c.options)
			if err != nil {
				t.Fatal(err)
			}
			if !near(got.H, []float64{0.25, 0.125, 0.0625}) || names(got.Errors) != c.errors || !near(got.Errors[0].Numbers, []float64{0.16, 0.04, 0.01}) {
				t.Errorf("got %+v, want the errors %s", got, c.errors)
			}
		})
	}
}

var refusals = []struct {
	name, text, want string
	options          Options
}{
	{name: "empty", text: "", want: "t: found no rows"},
	{name: "one column", text: "h\n0.1\n0.2", want: "no rows of two or more numbers"},
	{name: "two sizes", text: "dt,h,error\n0.4,0.25,1\n0.1,0.125,0.5", want: `"dt", "h" could give the mesh size; choose one with --size`},
	{name: "two sizes, no header", text: "4 0.25 1\n8 0.125 0.3\n16 0.0625 0.1", want: "columns 1, 2 could give"},
	{name: "no size", text: "foo,error\n0.2,1\n0.1,0.5", want: "--size COL"},
	{name: "no dimension", text: "dofs,error\n25,1\n81,0.5", want: "--dim D"},
	{name: "count with no dimension", text: "foo,error\n25,1\n81,0.5", options: Options{Count: "foo"}, want: "--dim D"},
	{name: "dimension of one axis", text: "nx,error\n4,1\n8,0.5", options: Options{Dim: 2}, want: "along one axis"},
	{name: "sizes or counts", text: "1 0.1\n2 0.4\n4 1.6", want: "sizes or counts"},
	{name: "repeated size", text: "h,error\n0.2,1\n0.1,0.5\n0.2,2", want: "t:4: the mesh size 0.2 is also on line 2"},
	{name: "zero size", text: "h,error\n0.2,1\n0,0.5", want: "t:3: the mesh size \"0\""},
	{name: "missing size", text: "h,error\n0.2,1\n,0.5\n0.05,0.2", want: "t:3: column \"h\" has no mesh size"},
	{name: "short row", text: "h,a,b\n0.2,1,2\n0.1,0.5\n0.05,0.2,1", want: "t:3: this row has 2 cells where others have 3"},
	{name: "short unaligned row", text: "h a b\n0.2 1 2\n0.1 0.5\n0.05 0.2 1", want: "t:3: this row has 2 cells"},
	{name: "bare thousands", text: "N,error\n256,0.4\n512,0.2\n1,024,0.1", want: "t:4: this row has 3 cells"},
	{name: "bare decimal commas", text: "h,error\n0,2,0,12\n0,1,0,03", want: "t:1: the header has 2 names but the rows have 4"},
	{name: "doubtful comma", text: "h;error\n2;4,936\n1;1,234", want: `t:2: "4,936" in column "error" could have`},
	{name: "mixed marks", text: "h;error\n0.2;1,234\n0.1;1,034", want: "thousands separator"},
	{name: "word", text: "h,error\n0.2,1\n0.1,0.5\n0.05,failed", want: `t:4: "failed" in column "error" is not a number`},
	{name: "damaged first row", text: "h,error\nO.2,1\n0.1,0.5\n0.05,0.2", want: "t:2: "},
	{name: "spreadsheet fault is no comment", text: "h,error\n#DIV/0!,1\n0.1,0.5\n0.05,0.2", want: `t:2: the mesh size "#DIV/0!"`},
	{name: "sideways, no header", text: "0.2 0.1 0.05 0.025\n4 1 0.25 0.06", want: "give each mesh a row"},
	{name: "unnamed cost", text: "0.2 1 0.1\n0.1 0.3 0.9\n0.05 0.1 7.5", want: "column 3 is not named like an error"},
	{name: "only rates", text: "h,rate\n0.2,2\n0.1,2", want: "--errors"},
	{name: "unknown column", text: "h,error\n0.2,1\n0.1,0.5", options: Options{Errors: []string{"3"}}, want: `give one of "h", "error", or a number from 1 to 2`},
	{name: "column twice", text: "h,error\n0.2,1\n0.1,0.5", options: Options{Errors: []string{"2"}, Values: []string{"error"}}, want: "chosen twice"},
	{name: "size and count", options: Options{Size: "1", Count: "1"}, want: "keep one"},
	{name: "uneven log", text: "h=0.2 e=1\nh=0.1 e=0.5\nh=0.05", want: `t:3: this line names "h" where line 1 names "h, e"`},
	{name: "error first, size unknown", text: "# err tol\n0.1 0.01\n0.05 0.0025", want: "--size COL"},
	{name: "too many cells", text: strings.Repeat(strings.Repeat(",", 199)+"1,2\n", 1300), want: "more than 250000 cells"},
	{name: "too many rows", text: strings.Repeat("1 2\n", maxRows+1), want: "more than 10000 rows"},
	{name: "too many columns", text: strings.Repeat("1,", MaxColumns+1), want: "more than 256 columns"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			if got, err := readText(c.text, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %+v and the error %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestSavedFiles(t *testing.T) {
	for file, want := range map[string]struct{ title, errors, note string }{
		"clean.csv":       {"", "error", `took h from column "h"`},
		"zeros.csv":       {"", "density|momentum|energy", `took errors from columns "density", "momentum", "energy"`},
		"spreadsheet.csv": {"Netzstudie für Lauf 3", "Fehler", `took h from column "h"`},
		"fortran.dat":     {"heat solver, second order", "error", "h = 1/N"},
		"pasted.md":       {"", "L2 error", `did not fit column "rate"`},
	} {
		text, err := textfile.ReadFile(filepath.Join("testdata", file), MaxBytes)
		if err != nil {
			t.Fatal(err)
		}
		got, err := readText(text.Content, Options{})
		if err != nil {
			t.Fatal(err)
		}
		var h, errors []float64
		for size := 0.2; size > 0.006; size /= 2 {
			h, errors = append(h, size), append(errors, 3*size*size)
		}
		if !near(got.H, h) || !near(got.Errors[0].Numbers, errors) || got.Title != want.title || names(got.Errors) != want.errors ||
			!strings.Contains(strings.Join(got.Notes, "\n"), want.note) || len(got.Warnings) > 0 {
			t.Errorf("%s: got %+v, want errors of 3h² and %+v", file, got, want)
		}
	}
}

func TestAbsentIsNotNaN(t *testing.T) {
	for _, text := range []string{
		"h,error,other error\n0.4,1,8\n0.2,,4\n0.1,NaN,2\n0.05,-,1",
		"   h  error  other error\n0.40      1            8\n0.20                   4\n0.10   ****            2\n0.05      -            1",
	} {
		got, err := readText(text, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if c := got.Errors[0]; !slices.Equal(c.Absent, []bool{false, true, false, true}) || !math.IsNaN(c.Numbers[2]) ||
			!near(got.Errors[1].Numbers, []float64{8, 4, 2, 1}) || !strings.Contains(fmt.Sprint(got.Warnings), "line 3, line 5") {
			t.Errorf("got %+v", got)
		}
	}
}

func TestThousands(t *testing.T) {
	for _, text := range []string{
		"N\terror\n500\t0.2\n1,000\t0.1\n2,000,000\t0.05",
		"N;error\n500;0,2\n1.000;0,1\n2.000.000;0,05",
		"N,error\n500,0.2\n\"1,000\",0.1\n2 000 000,0.05",
		"N error\n500 0.2\n1'000 0.1\n2\u202f000\u202f000 0.05",
	} {
		if got, err := readText(text, Options{}); err != nil || !near(got.H, []float64{2e-3, 1e-3, 5e-7}) {
			t.Errorf("%q: got %v, %v", text, got.H, err)
		}
	}
}

func TestAssumptionsAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"N,error\n16,1\n64,0.25\n256,0.06":                        "give --dim",
		"h,drag\n4,1.15\n2,1.1\n1,1.09":                           "--values",
		"h,error,lift\n0.2,1,3\n0.1,0.5,3.1":                      `did not fit column "lift"`,
		"h,error\n0.2,1\n0.1,0.5\nO.05,0.25":                      "line 4",
		"h,u,v\n0.2,1,\n0.1,0.5,":                                 `column "v", which has no numbers`,
		"h error\nabout 0.2 1\n0.1 0.5\n0.05 0.2":                 "line 2",
		"h,e\n4,4\n2,2\n1,1\n6,0.16\n3,0.04\n1.5,0.01":            "line 5",
		"by,h,e\na,32,64\na,16,32\na,8,16\nb,4,8\nb,2,2\nb,1,0.5": "--group",
		"3.412e-2 64\n1.731e-2 16\n8.718e-3 4\n4.375e-3 1":        "first order",
		"10 1\n20 0.5\n40 0.25":                                   "count along one axis",
		"h,error\n0.2,1\n0.1,0.5\n0.05,\n":                        "line 4",
		"h,error\n0.2,1\n0.1,0.5\nO.05,0.25\nx":                   "footer",
	} {
		if got, err := readText(text, Options{}); err != nil || !strings.Contains(fmt.Sprint(got.Warnings), want) {
			t.Errorf("%q: got the warnings %q and the error %v, want %q", text, got.Warnings, err, want)
		}
	}
}

func TestValuesAloneTakeNoErrors(t *testing.T) {
	got, err := readText("h,drag,error\n1.1,1.121,2\n3.3,2.089,3\n1,1.1,1", Options{Values: []string{"drag"}})
	if err != nil || len(got.Errors) != 0 || !near(got.Values[0].Numbers, []float64{2.089, 1.121, 1.1}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
