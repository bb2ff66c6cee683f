package main

import (
	"errors"
	"time"

	"github.com/convstudy/convstudy/studies"
)

type settleFlags struct {
	Settle positive `group:"Finer meshes" placeholder:"W" help:"Halve h again and again, until the true order of each error is known to within ±W."`
	Budget interval `group:"Finer meshes" placeholder:"TIME" help:"Add no mesh that would take the run past this time (default: 1m). --dry-run shows the listed meshes only."`
}

// request is nil without --settle.
func (f settleFlags) request() (settle *studies.Settle, err error) {
	if f.Settle != 0 {
		settle = &studies.Settle{Within: float64(f.Settle), Budget: time.Duration(f.Budget)}
	} else if f.Budget != 0 {
		err = errors.New("--budget limits the meshes that --settle adds; add --settle 0.05, or leave it out")
	}
	return settle, err
}
