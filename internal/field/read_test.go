package field

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Every file in testdata was written by NumPy, by the script beside them, and holds 10·i + j on 2 × 3 points.
var twoByThree, inOrder = Grid{unitAxes("xy"), []int{1, 2}, Nodes}, []float64{0, 1, 2, 10, 11, 12}

func readInOrder(t *testing.T, path string, g Grid) ([]float64, error) {
	a, err := readFile(t.Context(), path, request{g, "u"})
	if err != nil {
		return nil, err
	}
	if a.fortran {
		a = a.transposed()
	}
	return a.values, nil
}

func samples(t testing.TB) []string {
	paths, err := filepath.Glob("testdata/u-*")
	if err != nil || len(paths) < 10 {
		t.Fatal(paths, err)
	}
	return paths
}

func TestWhatNumPyWritesIsRead(t *testing.T) {
	for _, path := range samples(t) {
		if got, err := readInOrder(t, path, twoByThree); err != nil || !slices.Equal(got, inOrder) {
			t.Errorf("%s: got %v, %v", path, got, err)
		}
	}
}

var texts = map[string]string{
	"no last line end":    "0 1 2\n10 11 12",
	"Windows":             "\ufeff0,1,2,\r\n\r\n10,11,12,\r\n,,\r\n",
	"old Mac":             "0\t1\t2\r10\t11\t12\r",
	"UTF-16":              "\xff\xfe0\x00 \x001\x00 \x002\x00\n\x001\x000\x00 \x001\x001\x00 \x001\x002\x00",
	"decimal commas":      "0,0;1,0;2\n10,0;11;1,2e1\n",
	"those and blanks":    "0,0 1,0 2,0\n10,0 11,0 12,0\n",
	"quoted":              `"0,0","1,0","2"` + "\n" + `"10","11,0","12"`,
	"Fortran":             "  0.0D+00  1.0d0  0.2+001\n  10.  +11  .12E2\n",
	"titles and comments": "Temp\xe9rature of run 7\n# u at x, y\n% 1 2 3\n0 1 2\n# half way\n10 11 12\n",
	"a shuffled table":    "y,u,x\n1,12,1\n0,0,0\n.5,11,1\n1,2,0\n0,10,1\n.5,1,0\n",
	"units and capitals":  "X [m];Y [m];p;U (m/s)\n0;0;7;0\n0;0,5;7;1\n0;1;7;2\n1;0;7;10\n1;0,5;7;11\n1;1;7;12\n",
	"an index, and twins": "\tx\ty\tu\n0\t0\t0\t0\n1\t0\t.5\t1\n2\t0\t1\t2\n3\t1\t0\t10\n4\t1\t.5\t11\n5\t1\t1\t12\n6\t1\t1\t12\n",
	"a temperature T":     "x y T u\n0 0 5 0\n0 .5 4 1\n0 1 3 2\n1 0 2 10\n1 .5 1 11\n1 1 0 12\n",
	"several times":       "t x y u\n0 0 0 9\n2 0 0 0\n2 0 .5 1\n1 0 .5 9\n2 0 1 2\n2 1 0 10\n2 1 .5 11\n2 1 1 12\n",
}

func TestTextIsReadAsPeopleWriteIt(t *testing.T) {
	for name, text := range texts {
		if got, err := readInOrder(t, write(t, "u.txt", []byte(text)), twoByThree); err != nil || !slices.Equal(got, inOrder) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	line := Grid{unitAxes("x"), []int{3}, Centres}
	for _, text := range []string{"1\n2\n3\n", "u\n1\n2\n3\n", "1 2 3\n", "0 0 0\n1 2 3\n", "x u\n0.83 3\n0.17 1\n0.50 2\n", "0.17 1\n0.50 2\n0.83 3\n"} {
		if got, err := readInOrder(t, write(t, "u.txt", []byte(text)), line); err != nil || !slices.Equal(got, []float64{1, 2, 3}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	square := Grid{unitAxes("xy"), []int{1, 1}, Nodes}
	if got, err := readInOrder(t, write(t, "u.txt", []byte("0 0 1\n1 0 3\n\n0 1 2\n1 1 4\n")), square); err != nil || !slices.Equal(got, []float64{1, 2, 3, 4}) {
		t.Errorf("coordinates with no header: got %v, %v", got, err)
	}
	cube := Grid{unitAxes("xyz"), []int{2, 1, 3}, Averages}
	if got, err := readInOrder(t, write(t, "u.txt", []byte("0 1 2\n10 11 12\n")), cube); err != nil || !slices.Equal(got, inOrder) {
		t.Errorf("three states: got %v, %v", got, err)
	}
}

func TestTheLastOfManyTimesIsTaken(t *testing.T) {
	const times = bytesPerRead/8 + 5
	numbers := make([]float64, 2*times)
	numbers[times-1], numbers[2*times-1] = 3, 4
	file := npy("<f8", true, []int{times, 2}, numbers)
	for _, data := range [][]byte{file, npz(zip.Deflate, "u.npy", file)} {
		if got, err := readInOrder(t, write(t, "u", data), Grid{unitAxes("x"), []int{1}, Nodes}); err != nil || !slices.Equal(got, []float64{3, 4}) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func wantRefusal(t *testing.T, name string, data []byte, g Grid, want string) {
	t.Helper()
	if _, err := readInOrder(t, write(t, name, data), g); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), name) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// claiming is an archive whose member says that it unpacks to the given size.
func claiming(size uint64) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "u.npy", Method: zip.Deflate, UncompressedSize64: size})
	_ = archive.Close()
	return data.Bytes()
}

func TestBadArraysAreRefused(t *testing.T) {
	good := npy("<f8", false, []int{2, 3}, inOrder)
	flipped := npz(zip.Store, "u.npy", good)
	flipped[bytes.Index(flipped, good)+len(good)-2]++
	for want, data := range map[string][]byte{
		"needs 48 bytes, and the file holds 47": good[:len(good)-1],
		"cut off within its header":             good[:20],
		"do not append":                         slices.Concat(good, good),
		"limit is 16 GiB":                       npy("<f8", false, []int{1 << 12, 1 << 12, 1 << 13}, inOrder),
		"promises":                              bytes.Replace(npy("<f8", false, []int{1 << 62, 1 << 62}, inOrder), []byte("4, 4"), []byte("4444"), 1),
		"limit is 64 KiB":                       binary.LittleEndian.AppendUint32([]byte(npyMagic+"\x02\x00"), 1<<31),
		"limit is 2 GiB":                        claiming(1 << 40),
		"complex":                               npy("<c16", false, []int{2, 3}, inOrder),
		"Python objects":                        npy("|O", false, []int{2, 3}, inOrder),
		`"<f2"`:                                 npy("<f2", false, []int{2, 3}, inOrder),
		`did you mean "U"`:                      npz(zip.Store, "U.npy", good),
		"holds no .npy":                         npz(zip.Store, "sheet.xml", good),
		"cut off or damaged":                    npz(zip.Deflate, "u.npy", good)[:90],
		"or damaged":                            flipped,
		"tofile":                                good[len(good)-48:],
		"HDF5":                                  []byte("\x89HDF\r\n"),
		"empty":                                 {},
	} {
		wantRefusal(t, "u.npy", data, twoByThree, want)
	}
}

func TestAWrongShapeGetsItsLikelyCause(t *testing.T) {
	for _, c := range []struct {
		axes  string
		at    Placement
		shape []int
		want  string
	}{
		{"X", Centres, []int{20}, `shape (20), where 16 cells with at = "centres" have (16); it seems to have 2 ghost cell(s)`},
		{"x", Nodes, []int{3, 19}, "1 ghost cell(s)"},
		{"x", Averages, []int{17}, `at = "nodes"`},
		{"x", Nodes, []int{16}, `at = "centres" or "averages", or boundary = "periodic"`},
		{"x", Nodes, []int{18}, `ghost cells along x, and to fit at = "centres"`},
		{"x", Nodes, []int{15}, "inner nodes"},
		{"X", Nodes, []int{17}, "both ends of x"},
		{"xy", Nodes, []int{17, 8}, "last node of y"},
		{"xy", Nodes, []int{9, 17}, "another order"},
		{"xy", Nodes, []int{17, 9, 3}, "put time first"},
		{"xy", Nodes, []int{17 * 9}, "flattened"},
		{"xy", Nodes, []int{17}, "each of the 2 [[state]]"},
		{"x", Nodes, []int{33}, "another mesh"},
		{"x", Nodes, []int{0, 17}, "empty"},
	} {
		g := Grid{unitAxes(c.axes), []int{16, 8}[:len(c.axes)], c.at}
		wantRefusal(t, "u.npy", npy("<f8", false, c.shape, make([]float64, int(product(c.shape)))), g, c.want)
	}
}

func TestBadTextIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"1\n2\n":                      "shape (2), where",
		"0 1\n.5 2\n1\n":              "u.txt:3: this line has 1 column(s)",
		"1\n*****\n3\n":               `u.txt:2: "*****" in column 1 is not a number`,
		"# r T\n0 1\n.5 2\n1 3\n":     `such as "x u"`,
		"1 0\n2 .5\n3 1\n":            `columns were taken for "x u"`,
		"r,u\n0,1\n.5,2\n1,3\n":       `u.txt:1: the header has no column "x"`,
		"x,v\n0,1\n.5,2\n1,3\n":       `no column "u"`,
		"x,u,u\n0,1,1\n":              "two columns",
		"x,u\n0,0,1\n0,5,2\n1,0,3":    "names 2 columns, and the first row has 3",
		"x u\n0 1\n1 3\n":             "lacks 1 of the 3 points of the shape (3), the first at x = 0.5",
		"x u\n0 1\n.5 2\n0 3\n":       "u.txt:4: line 2 has another value at x = 0",
		"x u\n-.5 0\n0 1\n":           "ghost cells",
		"x u\n0.25 1\n0.75 2\n":       `at = "centres"`,
		"x u\n0 1\n0.47 2\n1 3\n":     "must be uniform",
		"x u\n0 1\nnan 2\n1 3\n":      "x = nan is not among",
		"t x u\n0 0 1\n0 .5 2\n1 1 3": "at its latest time, t = 1, the table lacks 2",
		"error: diverged\n":           "no line of numbers",
		"\x00\x01\x02\x00\x00\x00":    "neither text nor",
	} {
		wantRefusal(t, "u.txt", []byte(text), Grid{unitAxes("x"), []int{2}, Nodes}, want)
	}
}
