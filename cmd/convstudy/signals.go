package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// oneRequest is the time within which signals count as one: timeout(1) signals a process and then its group.
const oneRequest = 300 * time.Millisecond

// untilSignalled returns a context that ends at a request to stop. A later request ends the process at once.
func untilSignalled() context.Context {
	// A write to a closed pipe then merely fails. Unlike ignoring the signal, this is not inherited by the programs that we run.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	requests := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		requests = append(requests, syscall.SIGHUP)
	}
	ctx, restore := signal.NotifyContext(context.Background(), requests...)
	context.AfterFunc(ctx, func() { time.AfterFunc(oneRequest, restore) })
	return ctx
}
