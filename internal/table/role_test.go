package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	depths = "h,hu\n3.41e-3,1.6e-2\n8.61e-4,4e-3\n2.16e-4,1e-3"
	levels = "1 0.64\n2 0.16\n3 0.04\n4 0.01"
)

var doubtfulSizes = []kind{
	{name: "a depth", text: depths, want: "refused: --ratio"},
	{name: "a depth, by row", text: depths, options: Options{Ratio: 2}, want: ": h=2.0 hu=2.0"},
	{name: "a depth of first order", text: "h,hu\n3.41e-2,0.4\n1.73e-2,0.2\n8.70e-3,0.1", want: "refused: --ratio"},
	{name: "a depth beside counts", text: "N,h,hu\n4,0.4,0.2\n8,0.1,0.1", options: Options{Count: "N", Dim: 1}, want: ": h=2.0 hu=1.0"},
	{name: "bare errors", text: "3.412e-2 0.16\n8.731e-3 0.04\n2.191e-3 0.01", want: "refused: --ratio"},
	{name: "an error with its rates", text: "3.41e-2 - 0.16 -\n1.73e-2 0.98 0.04 2.0\n8.70e-3 0.99 0.01 2.0", want: "refused: its own rates"},
	{name: "the error first", text: "3.412e-2 0.1\n1.731e-2 0.05\n8.702e-3 0.025", want: "refused: --size"},
	{name: "levels", text: levels, want: "refused: --level 1"},
	{name: "levels, named n", text: "n e\n" + levels, want: "refused: --level"},
	{name: "levels, with the flag", text: levels, options: Options{Level: "1"}, want: ": column 2=2.0"},
	{name: "levels and two errors", text: "1 0.13 0.16\n2 0.065 0.04\n3 0.0325 0.01", want: "refused: --level 1"},
	{name: "every other level", text: "2 256\n4 16\n6 1", want: "refused: --level 1"},
	{name: "levels of a value", text: "n,u\n1,65\n2,17\n3,5\n4,2", options: Options{Values: []string{"u"}}, want: "refused: --level"},
	{name: "an error named h", text: "N,h,u\n4,0.373,0.2\n8,0.0932,0.1", options: Options{Count: "N", Dim: 1}, want: ": h=2.0 u=1.0"},
	{name: "a missing level", text: "level,e\n3,1\n0,729\n1,81", options: Options{Level: "level", Ratio: 3}, want: ": e=2.0"},
	{name: "sizes for levels", text: "h,e\n0.5,4\n0.25,1", options: Options{Level: "h"}, want: "refused: not a level"},
	{name: "two rows of arrays", text: "[0.1 0.05 0.025]\n[0.16 0.04 0.01]", want: "refused: give each mesh a row"},
	{name: "one column", text: "error\n0.16\n0.04\n0.01", options: Options{Ratio: 4}, want: ": error=1.0"},
	{name: "one column, with commas", text: "1,6E-02\n4,0E-03", options: Options{Ratio: 2}, want: "refused: decimal comma"},
	{name: "a true h is no error", text: "h,u\n0.1,0.4\n0.05,0.1", options: Options{Ratio: 2}, want: ": u=2.0"},
	{name: "a ratio of one", text: levels, options: Options{Ratio: 1}, want: "refused: --ratio is 1"},

	{name: "tenfold", text: "0.37 1e-2\n0.037 1e-4\n0.0037 1e-6", want: ": column 2=2.0"},
	{name: "about threefold", text: "0.311 0.0967\n0.107 0.01145\n0.0342 0.00117", want: ": column 2=2.0"},
	{name: "fourfold", text: "0.354 0.16\n0.0884 0.04\n0.0221 0.01", want: ": column 2=1.0"},
	{name: "a little uneven", text: "h,u\n0.2131,0.0454\n0.1102,0.0121\n0.0547,0.00299", want: ": u=2.0"},
	{name: "steep, beside an error", text: "h,error\n0.31,0.0961\n0.094,0.0088\n0.023,0.00053", want: ": error=2.0"},
	{name: "an index, and rates that agree", text: "1 0.413 0.1706 -\n2 0.177 0.0313 2.0\n3 0.111 0.0123 2.0", want: ": column 3=2.0"},
	{name: "true counts from 1", text: "1 1\n2 0.25\n3 0.111\n4 0.0625", want: ": column 2=2.0"},
}

func TestSizesThatMayBeErrorsOrLevels(t *testing.T) { checkKinds(t, doubtfulSizes) }

func TestColumnsThatAgreeOnTheMeshes(t *testing.T) {
	checkKinds(t, []kind{
		{name: "h and N", text: "N,h,error\n3,0.25,4\n7,0.125,1", want: ": error=2.0"},
		{name: "h and dofs", text: "dofs,h,error\n25,0.25,4\n81,0.125,1", want: ": error=2.0"},
		{name: "h and time steps", text: "h,steps,error\n0.25,16,4\n0.125,64,1", want: ": error=2.0"},
		{name: "N and dofs", text: "N,dofs,error\n4,25,4\n8,81,1", want: ": error=2.0"},
		{name: "sides, and dofs with separators", text: "grid|dofs|error\n16²|289|0.4\n32²|1,089|0.1", want: ": error=2.0"},
		{name: "a count that is no number", text: "cells,L2,H1\n125k,4,2\n1M,1,1", want: `refused: "125k" in column "cells"`},
		{name: "parts of π", text: "h error\npi/8 16\n2π/32 4\n\\frac{\\pi}{32} 1", want: ": error=2.0"},
		{name: "diagonals", text: "h error\n√2/8 16\nsqrt(2)/16 4\n\\frac{\\sqrt{2}}{32} 1", want: ": error=2.0"},
		{name: "two axes", text: "nx,ny,error\n4,2,4\n8,4,1", want: ": error=2.0"},
		{name: "N may count the whole mesh", text: "N,cells,error\n25,16,4\n81,64,1", want: "refused: could give the mesh size"},
		{name: "dt may go like h²", text: "dt,cells,error\n0.4,16,4\n0.1,64,1", want: "refused: could give the mesh size"},
		{name: "two totals", text: "cells,dofs,error\n16,25,4\n64,81,1", options: Options{Dim: 2}, want: "refused: could give the mesh size"},
		{name: "h may be an error", text: "N,h,u\n4,0.373,4\n8,0.187,1", want: "refused: could give the mesh size"},
	})
}

func TestEveryColumnIsAccountedFor(t *testing.T) {
	got, err := readText("mesh,level,h,dofs,error,rate,time\na,0,0.2,25,4,,1\nb,1,0.1,81,1,2,5", Options{})
	want := []string{
		`took h from column "h"`, `took errors from column "error"`, `did not fit column "mesh" (labels)`, `did not fit column "level" (levels or an index)`,
		`did not fit column "dofs" (sizes or counts)`, `did not fit column "rate" (rates)`, `did not fit column "time" (costs)`,
	}
	if err != nil || !slices.Equal(got.Notes, want) {
		t.Errorf("got %q, %v", got.Notes, err)
	}
}

func TestARatioThatTheMeshesBelie(t *testing.T) {
	for text, warned := range map[string]bool{"N,error\n10,9\n30,1": true, "h,error\n0.1,1\n0.2,4": true, "N,error\n11,4\n21,1": false, "dt,N,error\n0.4,16,4\n0.1,64,1": false} {
		if got, err := readText(text, Options{Ratio: 2}); err != nil || strings.Contains(fmt.Sprint(got.Warnings), "drop --ratio") != warned {
			t.Errorf("%q: got %v, %v", text, got.Warnings, err)
		}
	}
}

func TestCountsThatMayNotBeCellsOfOneAxis(t *testing.T) {
	for counts, want := range map[[3]int]string{
		{4500, 8000, 18000}: "whole mesh", {2000, 8000, 32000}: "whole mesh", {5, 9, 17}: "N-1 doubles", {7, 15, 31}: "N+1 doubles",
		{2000, 4000, 8000}: "", {1000, 5000, 10000}: "", {20, 30, 45}: "",
	} {
		got, err := readText(fmt.Sprintf("N,error\n%d,16\n%d,4\n%d,1", counts[0], counts[1], counts[2]), Options{})
		if said := fmt.Sprint(got.Warnings, got.Notes[1:len(got.Notes)-1]); err != nil || !strings.Contains(said, want) || (said == "[] []") != (want == "") {
			t.Errorf("%v: got %s, %v", counts, said, err)
		}
	}
}

func TestOnlyAColumnThatMayBeAnErrorIsMissed(t *testing.T) {
	for text, warned := range map[string]bool{
		"h,exact,ours,error\n0.2,3,2.84,0.16\n0.1,3,2.96,0.04": false, "h,ours,error\n0.2,0.16,0.16\n0.1,0.04,0.04": true, "h,ours,error\n0.2,3,0.16\n0.1,9,0.04": true,
	} {
		if got, err := readText(text, Options{}); err != nil || (got.Warnings != nil) != warned {
			t.Errorf("%q: got %v, %v", text, got.Warnings, err)
		}
	}
}
