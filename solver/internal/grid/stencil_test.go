package grid

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
)

func TestABundleHoldsWhatItsRowsDo(t *testing.T) {
	exact := formula.Add(formula.State(0), formula.Mul(formula.State(1), formula.State(1)))
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		var domain []Range
		var cells []int
		for range 2 + random.IntN(2) {
			rule := Rules[random.IntN(len(Rules))]
			domain, cells = append(domain, Range{0, 1, [2]*Rule{rule, rule}}), append(cells, 1+random.IntN(6))
		}
		g := New(domain, cells, 1, 0, 1)
		ghosts, v := NewGhosts(g, 1+random.IntN(MaxRadius), exact, nil), make([]float64, int(g.Size()))
		for i := range v {
			v[i] = random.Float64()
		}
		if err := ghosts.Fill(0, 0); err != nil {
			t.Fatal(err)
		}
		bundles, width := formula.Bundles{Lattice: g.Lattice(nil), Rows: 2 + random.IntN(5)}, g.Axes[len(cells)-1].Nodes
		bundle, row := Stencil{Ghosts: ghosts}, Stencil{Ghosts: ghosts}
		for piece := range bundles.Pieces() {
			node, offset, n := bundles.Piece(piece)
			bundle.Load(v, 0, &Piece{Node: node, N: n})
			for from := 0; from < n; from += width {
				row.Load(v, 0, &Piece{Node: bundles.Node(offset + from), N: width})
				for k := range cells {
					for place, want := range row.Lines[k][:2*ghosts.Radius+1] {
						if got := bundle.Lines[k][place][from:][:width]; !slices.Equal(got, want) {
							t.Fatalf("seed %d, node %d, axis %d, place %d: got %v, want %v", seed, offset+from, k, place, got, want)
						}
					}
				}
			}
		}
	}
}
