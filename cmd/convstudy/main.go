// Convstudy measures whether a numerical scheme converges, at what rate, and how far that number can be trusted.
// Run "convstudy --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	_ "github.com/convstudy/convstudy/cmd/convstudy/internal/arenas"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/solver"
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
	All    allCommand    `cmd:"" help:"Run the paper's studies, and compare their orders with the paper's."`
	Run    runCommand    `cmd:"" help:"Run studies, and report the order at which each error falls."`
	Solve  solveCommand  `cmd:"" help:"Solve a study's problem on one mesh, and draw or save the solution."`
	Fit    fitCommand    `cmd:"" help:"Find the orders in a table of errors that another program wrote."`
	List   listCommand   `cmd:"" help:"List the paper's studies and the built-in examples."`
	New    newCommand    `cmd:"" help:"Write a commented study file to start from."`
	Report reportCommand `cmd:"" help:"Draw the reports again from saved results, without solving."`
	Worker workerCommand `cmd:"" hidden:""`

	Version kong.VersionFlag `help:"Print the version."`
}

const description = `Does this scheme converge, at what rate, and can I trust that number?

Examples:

	convstudy all                  reproduce the paper, into results/
	convstudy list                 find an example that is like your problem
	convstudy new mine --from lqr  copy that example to mine.toml
	convstudy run mine.toml        run it, and write results/index.html
	convstudy fit errors.csv       find the orders in a table of errors

The exit status is 0 if all went well, 1 if a check failed, 2 for bad input, 3 if a run failed, and 130 if it was interrupted.`

func main() {
	os.Exit(run(untilSignalled(), os.Args[1:], &console{in: os.Stdin, out: os.Stdout, err: os.Stderr}))
}

func run(ctx context.Context, args []string, c *console) int {
	answered := false
	parser := kong.Must(&commandLine{}, kong.Name("convstudy"), kong.Description(description),
		kong.Vars{"version": "convstudy " + machine.Version(), "schemes": schemeNames()},
		kong.Writers(c.out, c.err), kong.WithHyphenPrefixedParameters(true),
		kong.Exit(func(int) { answered = true }), kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(c),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 120}))
	if len(args) == 0 || args[0] == "help" {
		args = append(args[min(1, len(args)):], "--help")
	}
	if args[0] == "version" {
		args = []string{"--version"}
	}
	parsed, err := parser.Parse(args)
	switch {
	case answered:
		return 0
	case err != nil:
		err = usageError(err, args)
	default:
		err = parsed.Run()
	}
	return finish(err, c.err)
}

func schemeNames() string {
	var names []string
	for _, scheme := range solver.Schemes() {
		names = append(names, string(scheme))
	}
	return strings.Join(names, ", ")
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
