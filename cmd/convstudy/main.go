// Convstudy measures whether a numerical scheme converges, at what rate, and how far that number can be trusted.
// Run "convstudy --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"

	"github.com/alecthomas/kong"

	_ "github.com/convstudy/convstudy/cmd/convstudy/internal/arenas"
	"github.com/convstudy/convstudy/internal/machine"
)

const (
	statusCheckFailed = 1
	statusBadInput    = 2
	statusRunFailed   = 3
	statusInterrupted = 130
)

// An exit ends a command with a status other than that of bad input. Its cause is nil if all has been said.
type exit struct {
	status int
	cause  error
}

func (e exit) Error() string { return fmt.Sprint("exit status ", e.status) }
func (e exit) Unwrap() error { return e.cause }

func failed(cause error) error {
	if cause == nil {
		return nil
	}
	return exit{statusRunFailed, cause}
}

type commandLine struct {
	All    allCommand    `cmd:"" help:"Reproduce the paper: run the built-in catalogue."`
	Run    runCommand    `cmd:"" help:"Run built-in studies by name, and study files by path."`
	Solve  solveCommand  `cmd:"" help:"Solve one mesh, draw it, save it or follow its feedback."`
	Fit    fitCommand    `cmd:"" help:"Fit orders to a table that another program wrote."`
	List   listCommand   `cmd:"" help:"Show the built-in catalogue."`
	New    newCommand    `cmd:"" help:"Write a commented study file to start from."`
	Report reportCommand `cmd:"" help:"Draw the reports again from saved results, without solving."`
	Worker workerCommand `cmd:"" hidden:""`

	Version kong.VersionFlag `help:"Print the version."`
}

const description = `Does this scheme converge, at what rate, and can I trust that number?

Examples:

	convstudy all                    reproduce the paper, into results/
	convstudy new mine               write mine.toml
	convstudy run mine.toml          study your own control problem
	convstudy fit errors.csv         fit your own solver's table

Exit status: 0 done; 1 a check failed; 2 bad input; 3 a run failed; 130 interrupted.`

func main() {
	os.Exit(run(untilSignalled(), os.Args[1:], &console{in: os.Stdin, out: os.Stdout, err: os.Stderr}))
}

func run(ctx context.Context, args []string, c *console) int {
	answered := false
	parser := kong.Must(&commandLine{}, kong.Name("convstudy"), kong.Description(description),
		kong.Vars{"version": "convstudy " + machine.Version()}, kong.Writers(c.out, c.err), kong.WithHyphenPrefixedParameters(true),
		kong.Exit(func(int) { answered = true }), kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(c),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 120}))
	if len(args) == 0 || args[0] == "help" {
		args = append(args[min(1, len(args)):], "--help")
	}
	parsed, err := parser.Parse(args)
	switch {
	case answered:
		return 0
	case err != nil:
		err = fmt.Errorf("%w; see convstudy --help", err)
	default:
		err = parsed.Run()
	}
	return finish(err, c.err)
}

func finish(err error, messages io.Writer) int {
	status := statusBadInput
	if ended, ok := errors.AsType[exit](err); ok {
		status, err = ended.status, ended.cause
	} else if err == nil || errors.Is(err, syscall.EPIPE) {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		status, err = statusInterrupted, errors.New("interrupted; the same command with --resume goes on from the saved work")
	}
	if err != nil {
		fmt.Fprintln(messages, "convstudy:", printable(err.Error()))
	}
	return status
}
