// Command coverage prints how often the ranges of package fit hold the truth.
//
//	coverage [-by shape|rows|family] [held-out | tuning | TABLES.jsonl]
//
// A file has one corpus.Table on each line. The default is the held-out families.
package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/convstudy/convstudy/fit/internal/corpus"
)

var groupings = map[string]func(corpus.Table) string{
	"shape":  func(t corpus.Table) string { return string(t.Shape) },
	"rows":   func(t corpus.Table) string { return fmt.Sprint(len(t.H), " rows") },
	"family": func(t corpus.Table) string { return t.Family },
}

func main() {
	log.SetFlags(0)
	by := flag.String("by", "", "score each shape, number of rows or family")
	flag.Parse()
	if err := run(os.Stdout, cmp.Or(flag.Arg(0), "held-out"), *by); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, source, by string) error {
	tables, err := load(source)
	if err != nil {
		return err
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if by == "" {
		err = printAll(out, tables)
	} else {
		err = printGroups(out, tables, by)
	}
	return cmp.Or(err, out.Flush())
}

func load(source string) (tables []corpus.Table, err error) {
	switch source {
	case "held-out":
		return corpus.Tables(corpus.HeldOut()), nil
	case "tuning":
		return corpus.Tables(corpus.Tuning()), nil
	}
	text, err := os.ReadFile(source)
	if err != nil {
		return nil, err
	}
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		var t corpus.Table
		if err := decoder.Decode(&t); err != nil {
			return nil, fmt.Errorf("%s: table %d: %w", source, len(tables)+1, err)
		}
		tables = append(tables, t)
	}
	return tables, nil
}

func cells(r corpus.Ranges) string {
	if r.Exists.Yes == 0 {
		return fmt.Sprintf("%d\t-\t-\t-", r.Exists.Of)
	}
	return fmt.Sprintf("%d\t%.1f%%\t%.1f%%\t%.3f", r.Exists.Of, r.Exists.Percent(), r.Holds.Percent(), r.MedianSize())
}

func printAll(w io.Writer, tables []corpus.Table) error {
	s, err := corpus.Measure(tables)
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "range\ttables\texists\tholds\tmedian size")
	fmt.Fprintf(w, "order\t%s\norder, fine reference\t%s\norder, successive\t%s\nlimit\t%s\nStudent's interval\t%s\n\n",
		cells(s.Order), cells(s.Referenced), cells(s.Differences), cells(s.Limit), cells(s.Interval))
	share := func(name string, s corpus.Share) { fmt.Fprintf(w, "%s\t%d\t%.1f%%\n", name, s.Of, s.Percent()) }
	share("exponential named", s.Named)
	share("power called exponential", s.Misnamed)
	share("true order passes", s.PassesTrue)
	share("order 1 too high passes", s.PassesTooHigh)
	share("first range within ±0.05 holds", s.FirstNarrow)
	return nil
}

func printGroups(w io.Writer, tables []corpus.Table, by string) error {
	groupOf, known := groupings[by]
	if !known {
		return fmt.Errorf("cannot group by %q; use shape, rows or family", by)
	}
	groups := map[string][]corpus.Table{}
	for _, t := range tables {
		groups[groupOf(t)] = append(groups[groupOf(t)], t)
	}
	fmt.Fprintln(w, by+"\torders\texists\tholds\tmedian size\tlimits\texists\tholds\tmedian size")
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		s, err := corpus.Measure(groups[name])
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", name, cells(s.Order), cells(s.Limit))
	}
	return nil
}
