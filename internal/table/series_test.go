package table

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// summary gives each series' name and, for each column, the order from its first mesh to its last.
func summary(all []Series) string {
	var parts []string
	for _, s := range all {
		text, last := strings.TrimSpace(s.Heading+" "+strings.Join(s.Keys, " "))+":", len(s.H)-1
		for _, c := range s.Errors {
			text += fmt.Sprintf(" %s=%.1f", c.Name, math.Log(c.Numbers[0]/c.Numbers[last])/math.Log(s.H[0]/s.H[last]))
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}

// A kind is a sort of table, with its orders or a part of its refusal.
type kind struct {
	name, text, want string
	options          Options
}

func checkKinds(t *testing.T, kinds []kind) {
	for _, c := range kinds {
		t.Run(c.name, func(t *testing.T) {
			all, err := Read(Source{Name: "t", Text: c.text}, c.options)
			if want, refused := strings.CutPrefix(c.want, "refused: "); refused && (err == nil || !strings.Contains(err.Error(), want)) || !refused && summary(all) != want {
				t.Errorf("got %q and the error %v, want %q", summary(all), err, c.want)
			}
		})
	}
}

var keyed = []kind{
	{name: "sizes repeat", text: "name,h,e\na,0.2,4\nb,0.2,2\na,0.1,1\nb,0.1,1", want: "a: e=2.0; b: e=1.0"},
	{name: "an accent stored in two ways", text: "name,h,e\n\u00e9,0.4,16\ne\u0301,0.2,4\n\u00e9,0.1,1\nb,0.4,4\nb,0.2,2\nb,0.1,1", want: "\u00e9: e=2.0; b: e=1.0"},
	{name: "named key, sizes go on", text: "method,h,e\nx,0.8,16\nx,0.4,1\ny,0.2,2\ny,0.1,1", want: "x: e=4.0; y: e=1.0"},
	{name: "sizes interleave", text: "name,h,e\na,0.4,16\nb,0.3,30\na,0.2,4\nb,0.15,15", want: "a: e=2.0; b: e=1.0"},
	{name: "the error jumps", text: "name,h,e\na,32,16\na,16,4\na,8,1\nb,4,40\nb,2,20\nb,1,10", want: "a: e=2.0; b: e=1.0"},
	{name: "a key named order", text: "order,N,e\n1,8,2\n1,16,1\n2,8,4\n2,16,1", want: "1: e=1.0; 2: e=2.0"},
	{name: "a parameter", text: "eps,N,u\n0.1,8,0.2\n0.1,16,0.1\n0.01,8,0.04\n0.01,16,0.01", want: "0.1: u=1.0; 0.01: u=2.0"},
	{name: "a key of none", text: "limiter,N,L1\nnone,8,4\nnone,16,1\nminmod,8,2\nminmod,16,1", want: "none: L1=2.0; minmod: L1=1.0"},
	{name: "two keys", text: "flux,p,N,e\na,1,4,2\na,1,8,1\na,2,4,4\na,2,8,1\nb,1,4,8\nb,1,8,1", want: "a 1: e=1.0; a 2: e=2.0; b 1: e=3.0"},
	{name: "keys in the order given", text: "flux,p,N,e\na,1,4,2\na,1,8,1\nb,1,4,8\nb,1,8,1", options: Options{Group: []string{"p", "flux"}}, want: "1 a: e=1.0; 1 b: e=3.0"},
	{name: "label in the first row", text: "k & N & e\\\\\n\\multirow{2}{*}{1} & 4 & 4\\\\\n & 8 & 1\\\\\n\\multirow{2}{*}{2} & 4 & 8\\\\\n & 8 & 1", want: "1: e=2.0; 2: e=3.0"},
	{name: "label in the middle", text: ",N,e\n,4,4\nA,8,2\n,16,1\n,4,16\nB,8,4\n,16,1", want: "A: e=1.0; B: e=2.0"},
	{name: "pandas levels", text: "          L2\nrun N\na   10  0.02\n    20  0.01\nb   10  0.04\n    20  0.01", want: "a: L2=1.0; b: L2=2.0"},
	{name: "by row", text: "name,err\na,4\na,1\nb,2\nb,1", options: Options{Ratio: 2}, want: "a: err=2.0; b: err=1.0"},
	{name: "a variable named h", text: "variable,N,e\nh,4,4\nu,4,2\nh,8,1\nu,8,1", want: "h: e=2.0; u: e=1.0"},
	{name: "a key after the error", text: "N,e,p\n8,16,1\n16,4,1\n32,1,1\n5,6.4,2\n10,0.8,2\n20,0.1,2", want: "1: e=2.0; 2: e=3.0"},
	{name: "a parameter, sizes go on", text: "Re,h,e\n10,32,16\n10,16,4\n10,8,1\n99,4,40\n99,2,20\n99,1,10", want: "10: e=2.0; 99: e=1.0"},
	{name: "values", text: "wall,h,u\na,32,17\na,16,5\na,8,2\nb,4,94\nb,2,92\nb,1,91", options: Options{Values: []string{"u"}}, want: "a:; b:"},
	{name: "labels of two words", text: "method  h  e\nforward Euler  0.2  2\nforward Euler  0.1  1\nHeun  0.2  4\nHeun  0.1  1", want: "forward Euler: e=1.0; Heun: e=2.0"},
	{name: "iterations of one series", text: "newton,h,error\n3,32,2000\n3,16,400\n3,8,90\n4,4,16\n4,2,4\n4,1,1", want: ": error=2.2"},
	{name: "labels of one series", text: "method,h,e,iterations\nlu,8,64,1\nlu,4,16,1\ncg,2,4,7\ncg,1,1,7", want: ": e=2.0"},
	{name: "labels of a floor", text: "state,h,e\nok,32,256\nok,16,64\nok,8,16\nlow,4,8\nlow,2,8\nlow,1,8", want: ": e=1.0"},
	{name: "labels of shuffled rows", text: "host,h,e\na,4,16\nb,8,64\na,1,1\nb,2,4", want: ": e=2.0"},
	{name: "rates named p", text: "N,e,p\n1,256,2\n2,64,2\n4,8,3\n8,1,3", want: ": e=2.7"},
	{name: "no groups", text: "method,h,e\nx,8,64\nx,4,4\ny,2,2\ny,1,1", options: Options{Group: []string{"none"}}, want: ": e=2.0"},
	{name: "a rate under titles", text: "P1\nh=0.2 E=4 r=2.0\nh=0.1 E=1 r=2.0\nP2\nh=0.2 E=8 r=3.0\nh=0.1 E=1 r=3.0", want: "P1: E=2.0; P2: E=3.0"},
	{name: "a cost is no key", text: "h,e,iters\n2,4,5\n1,1,5\n2,2,6\n1,1,6", want: "refused: --group"},
	{name: "keys that disagree", text: "a,b,h,e\nx,u,2,4\nx,v,1,1\ny,v,2,2\ny,u,1,1", want: "refused: --group"},
	{name: "no header", text: "1 4 0.2\n1 8 0.1\n2 4 0.4\n2 8 0.1", want: "refused: --group"},
}

func TestKeysPartSeries(t *testing.T) { checkKinds(t, keyed) }

var stacked = []kind{
	{name: "titles", text: "Study\nA\nh e\n2 4\n1 1\nmean 2\n\nB\nh e f\n2 2 8\n1 1 1", want: "A: e=2.0; B: e=1.0 f=3.0"},
	{name: "titles with numbers", text: "2 stages\nN e\n4 4\n8 1\n\n3 stages\nN e\n4 8\n8 1", want: "2 stages: e=2.0; 3 stages: e=3.0"},
	{name: "no titles", text: "h,e\n2,4\n1,1\n\nh,other\n0.5,2\n0.25,1", want: "table 1: e=2.0; table 2: other=1.0"},
	{name: "captions below", text: "\\section{S}\nN & e\\\\\n4 & 4\\\\\n8 & 1\n\\caption{A}\nN & e\\\\\n4 & 2\\\\\n8 & 1\n\\caption{B}", want: "A: e=2.0; B: e=1.0"},
	{name: "headings under one header", text: "h e\nForward Euler\n8 2\n4 1\nHeun method\n2 4\n1 1", want: "Forward Euler: e=1.0; Heun method: e=2.0"},
	{name: "headings and no header", text: "Cubic elements\n0.2 1.6\n0.1 0.1\nLinear elements\n0.2 0.4\n0.1 0.1", want: "Cubic elements: column 2=4.0; Linear elements: column 2=2.0"},
	{name: "numbered headings", text: "Order 1\n0.2 2\n0.1 1\nOrder 2\n0.2 4\n0.1 1", want: "Order 1: column 2=1.0; Order 2: column 2=2.0"},
	{name: "Markdown sections", text: "## A\nSome words.\n\nh e\n2 4\n1 1\n## B\nOthers.\n\nh e\n2 2\n1 1", want: "A: e=2.0; B: e=1.0"},
	{name: "a gap and no sizes", text: "error\n400\n200\n100\n\n16\n4\n1", options: Options{Ratio: 2}, want: "part 1: error=1.0; part 2: error=2.0"},
	{name: "gnuplot blocks", text: "# A\n0.2 4\n0.1 1\n\n\n# B\n0.2 2\n0.1 1", want: "A: column 2=2.0; B: column 2=1.0"},
	{name: "blocks whose sizes go on", text: "# A\n0.8 4\n0.4 1\n# B\n0.2 20\n0.1 10", want: "A: column 2=2.0; B: column 2=1.0"},
	{name: "a log", text: "A\nh = 2, e = 4\nh = 1, e = 1\nB\nh = 2, e = 2\nh = 1, e = 1", want: "A: e=2.0; B: e=1.0"},
	{name: "two forms", text: "|h|e|\n|0.2|4|\n|0.1|1|\n\nname,N,e\na,4,0.2\na,8,0.1", want: "table 1: e=2.0; table 2: e=1.0"},
	{name: "timings are left out", text: "N e\n4 4\n8 1\n\nN time\n4 1\n8 4", want: "table 1: e=2.0"},
	{name: "a header before each row", text: "N e\n4 16\nN e\n8 4\nN e\n16 1", want: ": e=2.0"},
	{name: "a remark", text: "h e\n4 16\n2 4\n# refined h\n1 1", want: ": e=2.0"},
	{name: "zones", text: "title=\"T\"\nvariables=\"h\",\n\"mass error\"\nzone t=\"a\", i=2\n f=point\n8, 4\n4, 1\nZONE\n T=b\n2, 2\n1, 1", want: "a: mass error=2.0; b: mass error=1.0"},
	{name: "a zone in blocks", text: "variables=h,e\nzone i=2, datapacking=block\n2 1\n4 1", want: "refused: t:2: this zone"},
	{name: "words among the rows", text: "h e\n8 64\n4 16\nrestarted here\n2 4\n1 1", want: "refused: t:4"},
	{name: "a failed run before a table", text: "h e\n4 16\n2 4\n1 no result\nh e\n2 4\n1 1", want: "refused: t:4"},
	{name: "a fault in the second table", text: "h e\n2 4\n1 1\nB\nfoo error rate\n2 4 0\n1 1 2", want: "refused: t:6: none of the columns"},
	{name: "side by side", text: "h,a,h,b\n2,4,9,3\n1,1,3,1", options: Options{Size: "1"}, want: "refused: side by side"},
	{name: "too many", text: strings.Repeat("h e\n2 4\n1 1\n", maxSeries+1), want: "refused: more than 100 series"},
}

func TestSeveralTablesInOneFile(t *testing.T) { checkKinds(t, stacked) }

func TestFinestKeepsTheFinestOfEachSeries(t *testing.T) {
	checkKinds(t, []kind{{name: "shuffled", text: "name,h,e\na,1,1\na,4,NaN\na,2,4\nb,2,2\nb,1,1\nb,4,9", options: Options{Finest: 2}, want: "a: e=2.0; b: e=1.0"}})
}

func TestALabelSpeltInTwoWaysEarnsAWarning(t *testing.T) {
	const rest = "euler,0.4,4\neuler,0.2,2\neuler,0.1,1\nheun,0.4,16\nheun,0.2,4\nheun,0.1,1\n"
	for rows, want := range map[string]bool{"Euler,0.8,8\n": true, "euler.,0.8,8\n": true, "Euler,0.4,8\nEuler,0.2,4\n": false, "rk4,0.8,8\n": false} {
		all, err := Read(Source{Name: "t", Text: "method,h,e\n" + rows + rest}, Options{})
		warned := false
		for _, s := range all {
			warned = warned || strings.Contains(fmt.Sprint(s.Warnings), "spell them alike")
		}
		if err != nil || warned != want {
			t.Errorf("with %q: warned is %v, and the error is %v", rows, warned, err)
		}
	}
}
