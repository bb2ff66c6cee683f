//go:build unix

// Bench prints the table of docs/performance.md. scripts/bench builds what it times, and runs it beside them.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/convstudy/convstudy/internal/machine"
)

var rounds = flag.Int("rounds", 5, "how often each pair is timed")

// A timing is one or more whole processes.
type timing struct {
	ValueMean float64 `json:"value_mean"`
	Updates   float64
	wall      float64
	megabytes float64
}

type subject func() timing

// process takes a command line that may start with NAME=VALUE.
func process(line string) subject {
	return func() (t timing) {
		command, start := exec.Command("env", strings.Fields(line)...), time.Now()
		printed, err := command.Output()
		if t.wall = time.Since(start).Seconds(); err == nil {
			err = json.Unmarshal(printed, &t)
		}
		// A finer reference moves the orders out of the paper's range, which is status 1.
		if err != nil && command.ProcessState.ExitCode() != 1 {
			log.Fatalf("%s: %v", line, err)
		}
		if t.megabytes = float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1e6; runtime.GOOS != "darwin" {
			t.megabytes *= 1024
		}
		return t
	}
}

func ours(threads int, args string) subject {
	return process(fmt.Sprintf("./convstudy %s --json --jobs %d", args, threads))
}

func solve(threads int, args string) subject { return ours(threads, "solve --no-plots "+args) }

func baseline(threads int, args string) subject {
	return process(fmt.Sprintf("OMP_NUM_THREADS=%d ./upwind %s", threads, args))
}

func inTurn(subjects ...subject) subject {
	return func() (sum timing) {
		for _, s := range subjects {
			sum.wall += s().wall
		}
		return sum
	}
}

func perUpdate(s subject) subject {
	return func() timing {
		t := s()
		return timing{wall: t.wall / t.Updates * 1e9}
	}
}

func besideTwoBusyProcesses(s subject) subject {
	return func() timing {
		for range 2 {
			busy := exec.Command("sh", "-c", "while :; do :; done")
			if err := busy.Start(); err != nil {
				log.Fatal(err)
			}
			defer func() { _, _ = busy.Process.Kill(), busy.Wait() }()
		}
		return s()
	}
}

func median(numbers []float64) float64 {
	slices.Sort(numbers)
	return numbers[len(numbers)/2]
}

// compare times the two in turns, so that both meet the same machine.
func compare(what, target string, top, bottom subject) {
	var above, below, ratios []float64
	megabytes := 0.0
	for range *rounds {
		a, b := top(), bottom()
		if a.ValueMean != 0 && b.ValueMean != 0 && !(math.Abs(a.ValueMean-b.ValueMean) < 1e-12) {
			log.Fatalf("%s: value_mean is %.15g against %.15g", what, a.ValueMean, b.ValueMean)
		}
		above, below, ratios, megabytes = append(above, a.wall), append(below, b.wall), append(ratios, a.wall/b.wall), max(megabytes, a.megabytes)
	}
	memory := ""
	if strings.Contains(target, "MB") {
		memory = fmt.Sprintf(", %.0f MB", megabytes)
	}
	fmt.Printf("| %s | %.2f ÷ %.2f | **%.2f**%s | %s |\n", what, median(above), median(below), median(ratios), memory, target)
}

func main() {
	flag.Parse()
	const fine, sparse = "obstacle --dx 0.0025", "sparse --dx 0.00002"
	obstacle, c := solve(2, fine), baseline(2, "obstacle 0.0025")
	fmt.Printf("%s, %d cores, %s; medians of %d rounds\n\n", machine.Processor(), runtime.NumCPU(), runtime.Version(), *rounds)
	fmt.Println("| Measured | Seconds, or ns per update | Ratio | Target |\n|---|---|---|---|")
	compare("`solve "+fine+"` ÷ C, 1 thread", "≤ 0.5", solve(1, fine), baseline(1, "obstacle 0.0025"))
	compare("the same on 2 threads", "≤ 0.5", obstacle, c)
	compare("`solve "+sparse+"` ÷ C", "≤ 0.6", solve(2, sparse), baseline(2, "sparse 0.00002"))
	compare("`all --no-plots` ÷ C's obstacle", "≤ 0.5", ours(2, "all --no-plots"), c)
	compare("`all` with every plot ÷ the same", "≤ 2.5", ours(2, "all"), c)
	compare("`run obstacle` with its reference at 0.0025 ÷ `solve` of that", "≤ 1.3, under 150 MB", ours(2, "run --no-plots fine-reference.toml"), obstacle)
	compare("`solve obstacle` beside two busy processes ÷ alone", "≤ 3", besideTwoBusyProcesses(obstacle), obstacle)
	compare("an update on ten times the nodes ÷ at 0.0025", "≤ 1.3", perUpdate(solve(2, "obstacle --cells 2530")), perUpdate(obstacle))
	compare("an update with drift and weights that vary ÷ `obstacle`", "≤ 4", perUpdate(solve(2, "varying.toml")), perUpdate(obstacle))
	compare("an update in 3D ÷ `obstacle`", "≤ 4", perUpdate(solve(2, "cube.toml")), perUpdate(obstacle))
	compare("V.L2 and A.L2 against an exact formula ÷ solving those meshes, 1 thread", "–", ours(1, "run --no-plots exact.toml"),
		inTurn(solve(1, "exact.toml --dx 0.0004"), solve(1, "exact.toml --dx 0.0002"), solve(1, "exact.toml --dx 0.0001")))
	for _, set := range []string{"avx2", "go"} {
		if set == "go" || runtime.GOARCH == "amd64" {
			compare("`solve obstacle` with `CONVSTUDY_KERNELS="+set+"` ÷ C", "–", process("CONVSTUDY_KERNELS="+set+" ./convstudy solve --no-plots --json --jobs 2 "+fine), c)
		}
	}
}
