package field

import (
	"cmp"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/machine"
)

// withNumPy prints the least time of its lines, without starting Python, and then L2 on each mesh.
const withNumPy = `
import sys, time, numpy as np

def errors(exact, paths):
    u = [np.load(path) for path in paths]
    for i, a in enumerate(u if exact else u[:-1]):
        if exact:
            x, y, z = np.meshgrid(*[np.linspace(0, 1, len(a))] * 3, indexing="ij", sparse=True)
            gap = np.abs(a - np.sin(2*np.pi*x + 1) * np.sin(2*np.pi*y + 1) * np.sin(2*np.pi*z + 1))
        else:
            gap = np.abs(a - u[i + 1][::2, ::2, ::2])
        volume = (len(a) - 1.0) ** -3
        yield gap.sum() * volume, np.sqrt((gap**2).sum() * volume), gap.max()

times = []
for _ in range(3):
    start = time.process_time()
    found = list(errors(sys.argv[1] == "exact", sys.argv[2:]))
    times.append(time.process_time() - start)
print(min(times), *[row[1] for row in found])
`

// BenchmarkAgainstNumPy compares stored solutions of 64³, 128³ and 256³ cells at their nodes. It reports the processor
// time over NumPy's, and all the memory allocated over the size of the files. PYTHON names a python3 that has NumPy.
func BenchmarkAgainstNumPy(b *testing.B) {
	f := &Field{Axes: unitAxes("xyz"), At: Nodes}
	var meshes []*Mesh
	var paths []string
	fileBytes := 0.0
	for _, n := range []int{64, 128, 256} {
		mesh := stored(b, f, false, func(x, dx []float64) float64 { return wave(Nodes, x, dx) + dx[0]*dx[0]*x[1] }, n, n, n)
		meshes, paths, fileBytes = append(meshes, mesh), append(paths, mesh.Path), fileBytes+8*math.Pow(float64(n+1), 3)
	}
	for _, against := range []string{"successive", "exact"} {
		b.Run(against, func(b *testing.B) {
			rows := successive(meshes...)
			if against == "exact" {
				f.Exact, rows = parse(b, "sin(2*pi*x + 1) * sin(2*pi*y + 1) * sin(2*pi*z + 1)"), append(rows, Row{Mesh: meshes[2]})
			}
			printed, err := exec.Command(cmp.Or(os.Getenv("PYTHON"), "python3"), append([]string{"-c", withNumPy, against}, paths...)...).Output()
			if err != nil {
				b.Skip("this needs python3 with NumPy:", err)
			}
			var numPy []float64
			for _, word := range strings.Fields(string(printed)) {
				x, _ := strconv.ParseFloat(word, 64)
				numPy = append(numPy, x)
			}
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			var before, after runtime.MemStats
			least := math.Inf(1)
			for b.Loop() {
				runtime.ReadMemStats(&before)
				start := machine.ThreadSeconds()
				got := measured(b, f, rows...).Errors[1]
				least = min(least, machine.ThreadSeconds()-start)
				if runtime.ReadMemStats(&after); !slices.EqualFunc(got, numPy[1:], func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 }) {
					b.Fatalf("L2 is %v, and %v by NumPy", got, numPy[1:])
				}
			}
			b.ReportMetric(least/numPy[0], "×NumPy")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/fileBytes, "×files")
		})
	}
}
