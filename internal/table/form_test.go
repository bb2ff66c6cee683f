package table

import "testing"

var forms = []kind{
	{name: "sideways", text: "h,0.2,0.1,0.05\nerror,16,4,1", want: ": error=2.0"},
	{name: "sideways, aligned", text: "h        4  2  1\nL2 error 16 4 1\norder       2 2\nrun 2    4  2  1", options: Options{Errors: []string{"L2", "run 2"}}, want: ": L2 error=2.0 run 2=1.0"},
	{name: "sideways, sizes last", text: "error,4,1\ndt,0.2,0.1", want: ": error=2.0"},
	{name: "sideways, named meshes", text: "|method|N=4|N=8|\n|Euler|2|1|\n|Heun|4|1|", want: ": Euler=1.0 Heun=2.0"},
	{name: "sideways, with headings", text: "N & 4 & 8\nP1\nL2 & 4 & 1\nP2\nL2 & 8 & 1", want: ": P1 L2=2.0 P2 L2=3.0"},
	{name: "sideways, twice", text: "A\nh 2 1\ne 4 1\n\nB\nh 2 1\ne 2 1", want: "A: e=2.0; B: e=1.0"},
	{name: "sideways, no corner", text: ",4,8,16\nL2,16,4,1\nH1,4,2,1", want: "refused: --count"},
	{name: "sideways, a failed run", text: "h 4 2 1\nH1 4 2 1\nL2 16 4 failed", want: "refused: t:3"},
	{name: "sideways, a word", text: "h,4,2,1\nH1,4,2,1\nL2,16,4,failed", want: `refused: t:3: "failed"`},
	{name: "numpy", text: "[[2.e-01 4.e-02]\n [1.e-01 1.e-02]]", want: ": column 2=2.0"},
	{name: "lists", text: "h = [0.2, 0.1]\nerrors = array([np.float64(0.04), np.float64(0.01)])", want: ": errors=2.0"},
	{name: "units", text: "dx u took\n2 mm 0.16 3 s\n500 µm 0.01 1 min", want: ": u=2.0"},
	{name: "a unit is missing", text: "dx,u\n2 mm,4\n1,1", want: "refused: t:3"},
	{name: "a footer with a unit", text: "name h e\na 2 4\nb 1 1\nElapsed: 3.2 s", want: ": e=2.0"},
	{name: "oblong meshes", text: "grid error\n16 x 32 4\n32 x 64 1", want: ": error=2.0"},
	{name: "one axis refined", text: "grid,error\n8x16,4\n8x32,1", want: ": error=2.0"},
	{name: "axes refined unlike", text: "grid,error\n32x16,4\n64x64,1", want: "refused: different ratios"},
	{name: "a title like a mesh", text: "2×2 DataFrame\nN e\n4 4\n8 1", want: ": e=2.0"},

	{name: "names over errors", text: "h           v\nerror EOC   error EOC\n0.4   -     0.2   -\n0.1   2.00  0.1   1.00", options: Options{Ratio: 2}, want: ": h=2.0 v=1.0"},
	{name: "names over errors, no flag", text: "h           v\nerror EOC   error EOC\n0.4   -     0.2   -\n0.1   2.00  0.1   1.00", want: "refused: --ratio"},
	{name: "counts of two words", text: "number of cells error in u\n16 4\n64 1", options: Options{Dim: 2}, want: ": error in u=2.0"},
	{name: "the norm last", text: "N u L2 p L2\n4 4e-1 - 2e-1 -\n8 1e-1 2.0 1e-1 1.0", want: ": u L2=2.0 p L2=1.0"},
	{name: "the norm first", text: "mesh size L2 u L2 p\n2 4 2\n1 1 1", want: ": L2 u=2.0 L2 p=1.0"},
	{name: "a named index", text: "level h L2 order\n1 0.2 0.04 0\n2 0.1 0.01 2", want: ": L2=2.0"},
	{name: "energy", text: "N,rho,E\n4,2,4\n8,1,1", want: ": rho=1.0 E=2.0"},
	{name: "Chinese", text: "N L2误差 阶 CPU时间\n4 4 - 1\n8 1 2.0 4", want: ": L2误差=2.0"},
	{name: "a numbered title", text: "Tabela 3 wyniki\n0.2 0.4 0.6\n0.1 0.1 0.3", want: ": column 2=2.0 column 3=1.0"},
	{name: "a title with h in it", text: "## Error versus h\n0.2 0.4 0.6\n0.1 0.1 0.3", want: ": column 2=2.0 column 3=1.0"},
	{name: "a title outside the fence", text: "Error over h\n```\n0.2 0.4 0.6\n0.1 0.1 0.3\n```", want: ": column 2=2.0 column 3=1.0"},
	{name: "a title or a header", text: "явная схема\n0.2 4\n0.1 1", want: "refused: if line 1 is a title"},
}

func TestForms(t *testing.T) { checkKinds(t, forms) }
