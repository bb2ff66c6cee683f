package slurm

import (
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/convstudy/convstudy/internal/command"
)

// logEndBytes is more than is shown of a log.
const logEndBytes = 8 << 10

func (e *entry) log() string { return e.array.log(strconv.Itoa(e.index)) }

func (e *entry) hasLog() bool {
	_, err := os.Stat(e.log())
	return err == nil
}

// fail records why the entry's task has no result.
func (e *entry) fail() {
	e.failure = &Failure{Task: e.task, Reason: e.explain()}
	end, err := readEnd(e.log())
	if err != nil {
		if e.status.state == "FAILED" {
			e.failure.Reason += fmt.Sprintf(", and left no log; check that the nodes can write to %s", e.array.dir)
		}
		return
	}
	e.failure.Log = e.log()
	if ending := command.Ending(end); ending != "" {
		e.failure.Reason += ". Its log ends:\n" + ending
	}
}

func (e *entry) explain() string {
	job, state := "Slurm job "+e.status.id, e.status.state
	switch {
	case e.doubt != nil:
		return fmt.Sprintf("never reached the queue: %v", e.doubt)
	case state == "":
		return "left Slurm's queue without a result"
	case e.status.id == "":
		return "was cancelled before it started"
	case e.stuck: // with no id in it, all the tasks of an array fail with one message
		return fmt.Sprintf("its Slurm job could never start (%s) and was cancelled; %s", e.status.reason, e.status.why().cure)
	case state == "COMPLETED":
		return job + " ended as COMPLETED without a result; check that the nodes share the output folder"
	case state == "TIMEOUT":
		return job + " ended as TIMEOUT; resume it, or give sbatch a longer --time"
	case state == "OUT_OF_MEMORY":
		return job + " ended as OUT_OF_MEMORY; give sbatch a larger --mem"
	case state == "FAILED" && e.status.reason != "None":
		return fmt.Sprintf("%s ended as %s (%s)", job, state, e.status.reason)
	}
	return job + " ended as " + state
}

func readEnd(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return "", err
	}
	end, err := io.ReadAll(io.NewSectionReader(file, max(size-logEndBytes, 0), logEndBytes))
	return string(end), err
}
