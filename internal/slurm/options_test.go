package slurm

import (
	"slices"
	"strings"
	"testing"
)

func TestOptionsBecomeOneWordEach(t *testing.T) {
	got, err := parseOptions([]string{"-p", "main", "--time 10", "--account", "a b", "--exclusive", "-H", "--wait-all-nodes=1", "-A lab", "--comment=x -y"})
	want := []string{"-pmain", "--time=10", "--account=a b", "--exclusive", "-H", "--wait-all-nodes=1", "-Alab", "--comment=x -y"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestOptionsThatWouldBreakUsAreRefused(t *testing.T) {
	for _, options := range [][]string{
		{"--array=1-3"}, {"-a", "1"}, {"--job", "x"}, {"-Jx"}, {"--out=x"}, {"--wrap", "true"}, {"--wait"}, {"-HW"}, {"-M", "other"},
		{"--test-only"}, {"script.sh"}, {"-H", "script.sh"}, {"--time=1", "x"}, {"--"}, {"-"}, {""}, {"-p main --time=1"}, {"--time=1", ":"},
	} {
		if got, err := parseOptions(options); err == nil {
			t.Errorf("%q passed as %q", options, got)
		}
	}
}

func TestTheUsersMemoryReplacesOurs(t *testing.T) {
	a, c := newArray("/out", []string{"k"}), classOf(Task{Cores: 2, Memory: 64<<20 + 1})
	if got := strings.Join(sbatchArgs(a, c, []string{"--mem-bind=local"}), " "); !strings.Contains(got, "--cpus-per-task=2 --mem=128M") {
		t.Errorf("got %s", got)
	}
	if got := strings.Join(sbatchArgs(a, c, []string{"--mem-per-cpu=1G"}), " "); strings.Contains(got, "--mem=") {
		t.Errorf("got %s", got)
	}
	// To Slurm, --mem=0 means all of a node.
	if got := strings.Join(sbatchArgs(a, classOf(Task{}), nil), " "); strings.Contains(got, "--mem") {
		t.Errorf("got %s", got)
	}
}
