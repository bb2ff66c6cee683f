package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/studies"
)

func (c *console) table(header []string, rows [][]string) error {
	table := tablewriter.NewTable(c.out, tablewriter.WithRenderer(renderer.NewMarkdown()), tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAlignment(tw.AlignLeft))
	table.Header(header)
	if err := table.Bulk(rows); err != nil {
		return failed(err)
	}
	return failed(table.Render())
}

// dryRun prints the costs, and then refuses what a run would.
func dryRun(ctx context.Context, c *console, plan *studies.Plan, asJSON bool) error {
	costs, refusal := plan.Costs(ctx), plan.Check()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if asJSON {
		if err := json.NewEncoder(c.out).Encode(map[string][]studies.Cost{"meshes": costs}); err != nil {
			return failed(err)
		}
		return refusal
	}
	var rows [][]string
	var searches []string
	total := 0.0
	for _, cost := range costs {
		row := []string{printable(cost.Study), string(cost.Scheme), cost.Role, fmt.Sprintf("%.6g", cost.H), "–", "–", "–", "unknown"}
		if cost.Nodes.Exists() {
			row[4], row[6] = fmt.Sprintf("%.15g", cost.Nodes), machine.FormatBytes(float64(cost.Memory))
		}
		if cost.Steps.Exists() {
			row[5] = fmt.Sprintf("%.15g", cost.Steps)
		}
		if cost.Seconds.Exists() {
			row[7] = duration(math.Max(float64(cost.Seconds), 0.001))
		}
		if line := printable(cost.Study + " needs the search, which is slow: " + cost.Search + "."); cost.Search != "" && !slices.Contains(searches, line) {
			searches = append(searches, line)
		}
		rows, total = append(rows, row), total+float64(cost.Seconds)
	}
	if err := c.table([]string{"study", "scheme", "role", "h", "nodes", "steps", "memory", "time"}, rows); err != nil {
		return err
	}
	for _, line := range searches {
		fmt.Fprintf(c.out, "\n%s\n", line)
	}
	if !math.IsNaN(total) {
		fmt.Fprintf(c.out, "\nIn all, about %s on one thread of this machine.\n", duration(total))
	}
	return refusal
}
