package main

import (
	"context"

	"github.com/convstudy/convstudy/internal/export"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies"
)

type solveCommand struct {
	Study string   `arg:"" help:"The path of a study file, or a name from 'convstudy list'."`
	Dx    positive `xor:"mesh" placeholder:"H" help:"The width of a cell (default: the study's finest mesh)."`
	Cells counts   `xor:"mesh" placeholder:"N" help:"The number of cells on every axis, or one for each, as in 40,20."`
	Times numbers  `placeholder:"T1,T2" help:"The times at which to draw and save the solution."`
	From  numbers  `placeholder:"X,Y" help:"Draw the path that the best control takes from this state, and print its cost."`
	Save  string   `placeholder:"FILE" help:"Write the value V and the control A, with their axes, to a .npz or .csv file."`
	solvingFlags
}

func (solveCommand) Help() string {
	return "Examples:\n\n\tconvstudy solve obstacle --dx 0.01 --from -0.5,-0.4\n\tconvstudy solve lqr --cells 200 --times 0,0.5 --save lqr.npz"
}

func (s *solveCommand) Run(ctx context.Context, c *console) error {
	if err := export.Check(s.Save); s.Save != "" && err != nil {
		return err
	}
	list, err := s.load([]string{s.Study})
	if err != nil {
		return err
	}
	options, err := s.options(c)
	if err != nil {
		return err
	}
	plot := studies.Plot{Times: s.Times.list, From: s.From.list}
	plan, err := studies.PrepareSolve(list[0], studies.Solve{Dx: float64(s.Dx), AxisCells: s.Cells.list, Plot: plot, Keep: s.Save != ""}, options)
	if err != nil {
		return err
	}
	return s.execute(ctx, c, plan, checkFlags{}, use{inputs: []string{s.Study}, save: s.Save}, func(*record.Run) error {
		if grid, levels := plan.Solution(); levels != nil {
			return export.Save(s.Save, &list[0].Problem, grid, levels)
		}
		return nil
	})
}
