//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// A timing is what one or more whole processes cost.
type timing struct {
	// ValueMean, unless it is 0, must be the same on both sides of a ratio.
	ValueMean float64 `json:"value_mean"`
	Updates   float64

	cost, megabytes float64
}

type subject func() (timing, error)

// thisRound holds the timings by command line, since many rows share one.
var thisRound = map[string]timing{}

// process takes a command line that may start with NAME=VALUE, and prints JSON.
// Its cost is processor time on one thread, which other programs disturb less, and otherwise time by the clock.
func process(threads int, line string) subject {
	return func() (timing, error) {
		t, known := thisRound[line]
		if known {
			return t, nil
		}
		var messages bytes.Buffer
		command, start := exec.Command("env", strings.Fields(line)...), time.Now()
		command.Stderr = &messages
		printed, err := command.Output()
		if t.cost = time.Since(start).Seconds(); err != nil {
			first, _, _ := strings.Cut(messages.String(), "\n")
			return t, fmt.Errorf("%s: %w: %s", line, err, first)
		}
		if threads == 1 {
			t.cost = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
		}
		if t.megabytes = float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1e6; runtime.GOOS != "darwin" {
			t.megabytes *= 1024
		}
		if err := json.Unmarshal(printed, &t); err != nil {
			return t, fmt.Errorf("%s: %w", line, err)
		}
		thisRound[line] = t
		return t, nil
	}
}

func ours(threads int, args string) subject {
	return process(threads, fmt.Sprintf("./convstudy %s --json --jobs %d", args, threads))
}

func solve(threads int, args string) subject { return ours(threads, "solve --no-plots "+args) }

func baseline(threads int, args string) subject {
	return process(threads, fmt.Sprintf("OMP_NUM_THREADS=%d ./upwind %s", threads, args))
}

// solves is the cost of solving a study on each of some meshes, on one thread.
func solves(study string, widths ...float64) subject {
	return func() (sum timing, err error) {
		for _, dx := range widths {
			t, err := solve(1, fmt.Sprint(study, " --dx ", dx))()
			if sum.cost += t.cost; err != nil {
				return sum, err
			}
		}
		return sum, nil
	}
}

// refined solves a study on one thread, with the given cells, for all axes or for each, or as many more as take long enough to time.
func refined(study string, cells ...int) subject {
	const longEnough = 1
	return func() (timing, error) {
		for {
			t, err := solve(1, study+" --cells "+strings.ReplaceAll(strings.Trim(fmt.Sprint(cells), "[]"), " ", ","))()
			if err != nil || t.cost >= longEnough {
				return t, err
			}
			for k := range cells {
				cells[k] += cells[k] / 4
			}
		}
	}
}

func (s subject) costing(cost func(timing) float64) subject {
	return func() (timing, error) {
		t, err := s()
		return timing{cost: cost(t)}, err
	}
}

func (s subject) seconds() subject   { return s.costing(func(t timing) float64 { return t.cost }) }
func (s subject) megabytes() subject { return s.costing(func(t timing) float64 { return t.megabytes }) }
func (s subject) perUpdate() subject {
	return s.costing(func(t timing) float64 { return t.cost / t.Updates * 1e9 })
}

func besideTwoBusyProcesses(s subject) subject {
	return func() (timing, error) {
		for range 2 {
			busy := exec.Command("sh", "-c", "while kill -0 $PPID; do :; done")
			if err := busy.Start(); err != nil {
				return timing{}, err
			}
			defer func() { _, _ = busy.Process.Kill(), busy.Wait() }()
		}
		return s()
	}
}

var errMissing = errors.New("no python3 has the package")

func pythonWith(module string) (string, error) {
	for _, python := range []string{os.Getenv("PYTHON"), "python3", "/usr/bin/python3"} {
		if python != "" && exec.Command(python, "-c", "import "+module).Run() == nil {
			return python, nil
		}
	}
	return "", fmt.Errorf("%w %s", errMissing, module)
}

// fastMarching is the time of the call alone, without starting Python or making the arrays.
func fastMarching() (t timing, err error) {
	const script = `
import time, numpy as np, skfmm
x, y = np.meshgrid(*[np.linspace(-1, 1, 1001)] * 2)
distance, speed = np.hypot(x, y) - 0.31, np.ones_like(x)
start = time.process_time()
skfmm.travel_time(distance, speed, dx=0.002, order=1)
print(time.process_time() - start)`
	python, err := pythonWith("skfmm")
	if err != nil {
		return t, err
	}
	printed, err := exec.Command(python, "-c", script).Output()
	if err == nil {
		t.cost, err = strconv.ParseFloat(strings.TrimSpace(string(printed)), 64)
	}
	return t, err
}

// benchmark is a figure that a compiled test reports. Its command line may start with NAME=VALUE.
func benchmark(line, unit string) subject {
	return func() (t timing, err error) {
		if _, known := thisRound[line+unit]; !known {
			printed, err := exec.Command("env", append(strings.Fields(line), "-test.run=^$")...).Output()
			if err != nil {
				return t, fmt.Errorf("%s: %w", line, err)
			}
			for _, figure := range regexp.MustCompile(`([0-9.]+) (\S+)`).FindAllStringSubmatch(string(printed), -1) {
				t.cost, _ = strconv.ParseFloat(figure[1], 64)
				thisRound[line+figure[2]] = t
			}
		}
		t, found := thisRound[line+unit]
		if !found {
			err = fmt.Errorf("%s printed no %s", line, unit)
		}
		return t, err
	}
}

func inCache(kernel string) subject {
	return benchmark("./kernel.test -test.benchtime=0.3s -test.bench=InCache/"+kernel, "ns/update")
}

func againstNumPy(reference, unit string) subject {
	return func() (timing, error) {
		python, err := pythonWith("numpy")
		if err != nil {
			return timing{}, err
		}
		return benchmark("PYTHON="+python+" ./field.test -test.benchtime=2x -test.bench=AgainstNumPy/"+reference, unit)()
	}
}

// exactly is a bound that needs no timing.
func exactly(cost float64) subject { return func() (timing, error) { return timing{cost: cost}, nil } }
