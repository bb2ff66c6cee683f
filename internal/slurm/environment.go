package slurm

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// filterVariable matches the variables that would make a listing or a cancellation miss jobs, or prompt.
var filterVariable = regexp.MustCompile(`^(?:SQUEUE|SCANCEL|SCONTROL)_`)

// environment is ours, less the filters and the variables that stand for reserved options.
func environment() []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return filterVariable.MatchString(name) || slices.ContainsFunc(reservedOptions, func(o reservedOption) bool { return o.variable == name })
	})
}

const clustersVariable = "SBATCH_CLUSTERS"

// checkClusters refuses what only sbatch would obey. Dropping it would run the jobs on the wrong cluster.
func checkClusters() error {
	if clusters := os.Getenv(clustersVariable); clusters != "" && clusters != os.Getenv("SLURM_CLUSTERS") {
		return fmt.Errorf("%s is set, which sbatch obeys and squeue does not, so the jobs would be lost; unset it, and set SLURM_CLUSTERS=%s, which both obey",
			clustersVariable, clusters)
	}
	return nil
}

// ignoredVariables lists those that are set and do not reach sbatch.
func ignoredVariables() (names []string) {
	for _, option := range reservedOptions {
		if _, set := os.LookupEnv(option.variable); set && option.variable != clustersVariable {
			names = append(names, option.variable)
		}
	}
	return names
}

// userSets tells whether an option that starts with one of prefixes is given, or one of the variables is set.
func userSets(options, prefixes []string, variables ...string) bool {
	return slices.ContainsFunc(variables, func(name string) bool { return os.Getenv(name) != "" }) ||
		slices.ContainsFunc(options, func(option string) bool {
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(option, prefix) })
		})
}

// Our own request must be left out where the user makes one: it would override a variable, and sbatch
// refuses --mem beside --mem-per-cpu, and --cpus-per-task beside --cpus-per-gpu.

func setsMemory(options []string) bool {
	return userSets(options, []string{"--mem=", "--mem-per-"}, "SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU")
}

func setsCores(options []string) bool {
	return userSets(options, []string{"--cpus-per-gpu"}, "SBATCH_CPUS_PER_GPU")
}
