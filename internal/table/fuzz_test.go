package table

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func FuzzRead(f *testing.F) {
	add := func(text string, o Options) {
		f.Add(shorten(text, 400), o.Size, o.Count, o.Level, strings.Join(o.Errors, ","), strings.Join(o.Group, ","), o.Dim, o.Ratio)
	}
	for _, c := range layouts {
		add(c.text, c.options)
	}
	for _, c := range refusals {
		add(c.text, c.options)
	}
	for _, c := range slices.Concat(keyed, stacked, doubtfulSizes, forms) {
		add(c.text, c.options)
	}
	split := func(list string) []string { return strings.FieldsFunc(list, func(r rune) bool { return r == ',' }) }
	f.Fuzz(func(t *testing.T, text, size, count, level, errors, group string, dim int, ratio float64) {
		all, err := Read(Source{Name: "t", Text: strings.ToValidUTF8(text, "")},
			Options{Size: size, Count: count, Level: level, Dim: dim, Ratio: ratio, Errors: split(errors), Group: split(group)})
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "t:") || strings.Contains(message, "\n") || !strings.Contains(message, "; ") {
				t.Fatalf("%q is not one line with the file, a cause and a cure", message)
			}
			return
		}
		for _, series := range all {
			checkShape(t, series.Table)
		}
	})
}

func checkShape(t *testing.T, got Table) {
	if len(got.H) == 0 || len(got.Errors) == 0 {
		t.Fatalf("nothing to fit in %+v", got)
	}
	for i, h := range got.H {
		if !(h > 0) || math.IsInf(h, 0) || i > 0 && h >= got.H[i-1] {
			t.Fatalf("the sizes %v are not positive, finite and falling", got.H)
		}
	}
	seen := map[string]bool{"": true}
	for _, c := range got.Errors {
		if seen[c.Name] || len(c.Numbers) != len(got.H) || len(c.Absent) != len(got.H) {
			t.Fatalf("column %+v does not fit %+v", c, got)
		}
		seen[c.Name] = true
	}
}
