package slurm

import (
	"fmt"
	"strings"
)

// reservedOption is an option of sbatch that users may not give.
type reservedOption struct {
	long  string
	short rune
	// variable is the one that sbatch takes for the option, if there is one.
	variable string
	why      string
}

const (
	ownLogs     = "each task's log goes to the output folder; leave it out"
	submitsNone = "it would submit nothing; leave it out"
)

var reservedOptions = []reservedOption{
	{"array", 'a', "SBATCH_ARRAY_INX", "convstudy makes the job arrays itself; leave it out"},
	{"job-name", 'J', "SBATCH_JOB_NAME", "convstudy finds its jobs again by their names; use --comment to label them"},
	{"output", 'o', "SBATCH_OUTPUT", ownLogs},
	{"error", 'e', "SBATCH_ERROR", ownLogs},
	{"open-mode", 0, "SBATCH_OPEN_MODE", ownLogs},
	{"input", 'i', "SBATCH_INPUT", "tasks read no input; leave it out"},
	{"chdir", 'D', "", "tasks start in the current folder; leave it out"},
	{"wrap", 0, "", "convstudy writes the batch script itself; leave it out"},
	{"wait", 'W', "SBATCH_WAIT", "convstudy waits for the jobs itself; leave it out"},
	{"clusters", 'M', clustersVariable, "squeue would not see the jobs; set SLURM_CLUSTERS to that cluster instead"},
	{"test-only", 0, "", submitsNone},
	{"help", 'h', "", submitsNone},
	{"usage", 0, "", submitsNone},
	{"version", 'V', "", submitsNone},
}

// shortSwitches take no value, so more options may follow them in the same word.
const shortSwitches = "HOQsv"

// parseOptions returns one word for each option, whether its value came after "=", after a space or
// as the next item. A stray word must never reach sbatch, which would take it for the script.
func parseOptions(given []string) ([]string, error) {
	var options []string
	for _, word := range given {
		word = strings.TrimSpace(word)
		if name, value, spaced := strings.Cut(word, " "); spaced && lacksValue(name) {
			word = withValue(name, strings.TrimSpace(value))
		}
		switch last := len(options) - 1; {
		case strings.HasPrefix(word, "-") && strings.Trim(word, "-=") != "":
			options = append(options, word)
		case word != "" && word[0] != '-' && last >= 0 && lacksValue(options[last]):
			options[last] = withValue(options[last], word)
		default:
			return nil, fmt.Errorf("%q is not an option of sbatch; write one such as --partition=short", word)
		}
	}
	for _, option := range options {
		if why := whyRefused(option); why != "" {
			return nil, fmt.Errorf("cannot pass %s to sbatch: %s", option, why)
		}
	}
	return options, nil
}

func lacksValue(option string) bool {
	if strings.HasPrefix(option, "--") {
		return len(option) > 2 && !strings.Contains(option, "=")
	}
	return len(option) == 2 && option[0] == '-' && !strings.Contains(shortSwitches, option[1:])
}

func withValue(option, value string) string {
	if strings.HasPrefix(option, "--") {
		return option + "=" + value
	}
	return option + value
}

// whyRefused allows for sbatch's taking any unambiguous start of a long name for that name.
func whyRefused(option string) string {
	if strings.Contains(option, " -") && !strings.HasPrefix(option, "--comment=") {
		return "it holds several options; give each on its own"
	}
	long, isLong := strings.CutPrefix(option, "--")
	long, _, _ = strings.Cut(long, "=")
	short := strings.TrimLeft(option[1:], shortSwitches)
	for _, reserved := range reservedOptions {
		if isLong && strings.HasPrefix(reserved.long, long) || !isLong && strings.IndexRune(short, reserved.short) == 0 {
			return reserved.why
		}
	}
	return ""
}
