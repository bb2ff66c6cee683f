package slurm

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/convstudy/convstudy/internal/machine"
)

// A description is what scontrol shows of a job or a partition, as words of the form Name=value.
type description []string

func describe(ctx context.Context, kind, name string) description {
	printed, _ := call(ctx, "scontrol", "--oneliner", "show", kind, name) // with no answer, nothing is known to bar a job
	return strings.Fields(printed)
}

func (d description) text(name string) string {
	for _, word := range d {
		if value, found := strings.CutPrefix(word, name+"="); found {
			return value
		}
	}
	return ""
}

// The numbers are NaN where scontrol gives none, or UNLIMITED, so that no comparison holds.

// count reads a number, or the start of a range such as 1-1.
func (d description) count(name string) float64 {
	first, _, _ := strings.Cut(d.text(name), "-")
	if n, err := strconv.ParseFloat(first, 64); err == nil {
		return n
	}
	return math.NaN()
}

func (d description) mib(name string) float64 {
	if n := d.count(name); !math.IsNaN(n) {
		return n
	}
	if bytes, err := machine.ParseBytes(d.text(name)); err == nil {
		return float64(bytes) / (1 << 20)
	}
	return math.NaN()
}

var timeLimit = regexp.MustCompile(`^(?:(\d+)-)?(\d+):(\d+):(\d+)$`)

func (d description) seconds(name string) float64 {
	parts := timeLimit.FindStringSubmatch(d.text(name))
	if parts == nil {
		return math.NaN()
	}
	total := 0
	for i, unit := range []int{86400, 3600, 60, 1} {
		n, _ := strconv.Atoi(parts[i+1]) // the days may be missing
		total += n * unit
	}
	return float64(total)
}

// excludes tells whether a partition's Allow… and Deny… lists keep a name out.
func (d description) excludes(list, name string) bool {
	allowed := d.text("Allow" + list)
	return allowed != "" && allowed != "ALL" && !slices.Contains(strings.Split(allowed, ","), name) ||
		name != "" && slices.Contains(strings.Split(d.text("Deny"+list), ","), name)
}

// bars tells whether a partition's own limits rule a job out.
func (d description) bars(job description) bool {
	nodes := job.count("NumNodes")
	return job.seconds("TimeLimit") > d.seconds("MaxTime") ||
		job.mib("MinMemoryNode") > d.mib("MaxMemPerNode") && d.mib("MaxMemPerNode") > 0 ||
		job.count("NumCPUs") > d.count("TotalCPUs") ||
		nodes > d.count("MaxNodes") || nodes < d.count("MinNodes") || max(nodes, d.count("MinNodes")) > d.count("TotalNodes") ||
		// An account may be allowed through its parent, which only the accounting database knows.
		strings.HasPrefix(job.text("Reason"), "Job's_") && (d.excludes("Accounts", job.text("Account")) || d.excludes("Qos", job.text("QOS")))
}

func barredFromAllPartitions(ctx context.Context, s status) bool {
	job := describe(ctx, "job", s.id)
	for partition := range strings.SplitSeq(s.partition, ",") {
		if !describe(ctx, "partition", partition).bars(job) {
			return false
		}
	}
	return true
}
