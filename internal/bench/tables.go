//go:build unix

package main

import "fmt"

const fine = "obstacle --dx 0.0025"

func tables() []table {
	return []table{
		{"One update, on one thread ÷ one of the C program", "Nanoseconds", updates()},
		{"Whole processes", "Seconds", processes()},
		{"Other costs", "Measured", others()},
	}
}

func updates() (rows []*row) {
	unit := baseline(1, "obstacle 0.0025").perUpdate()
	for _, study := range []struct {
		name, kind string
		cells      []int
		target     float64
	}{
		{"unicycle", "a control drives several axes", []int{80}, 40},
		{"cart-pole", "the same in 4D", []int{24}, 40},
		{"cross-term", "a quadratic cost couples controls", []int{384}, 40},
		{"current", "a ball of controls, with drift", []int{320}, 40},
		{"submarine", "the same in 3D, with a quadratic cost", []int{48}, 150},
		{"ball-lax-friedrichs", "a ball under Lax–Friedrichs", []int{448}, 40},
		{"heading", "no closed form", []int{128}, 600},
		{"air3d", "a game on finite sets", []int{104, 80, 48}, 15},
		{"merton", "a control in the diffusion", []int{640}, 40},
		{"terrain", "drift and weights that vary with the state", []int{700}, 1.2},
		{"cube", "`obstacle` in 3D", []int{128}, 0},
	} {
		rows = append(rows, ratio(fmt.Sprintf("`%s`: %s", study.name, study.kind), study.target,
			refined(study.name+".toml", study.cells...).perUpdate(), unit))
	}
	return append(rows,
		ratio("the kernel of `obstacle` alone, on rows in the first-level cache", 0, inCache("Quadratic2"), unit),
		ratio("the kernel of `terrain` alone, on rows in the first-level cache", 0, inCache("Steered2"), unit))
}

func processes() []*row {
	const weno, plainGo = "weno-z.toml --cells 10240", "CONVSTUDY_KERNELS=go ./convstudy solve --no-plots --json --jobs 1 obstacle --dx 0.005"
	c := baseline(2, "obstacle 0.0025")
	return []*row{
		ratio("`solve "+fine+"` ÷ C, 1 thread", 0.5, solve(1, fine), baseline(1, "obstacle 0.0025")),
		ratio("`solve "+fine+"` ÷ C, 2 threads", 0.5, solve(2, fine), c),
		ratio("`solve sparse --dx 0.00002` ÷ C, 2 threads", 0.6, solve(2, "sparse --dx 0.00002"), baseline(2, "sparse 0.00002")),
		ratio("`run regulator`, against exact V and A ÷ solving its meshes", 2.5,
			ours(1, "run --no-plots regulator.toml"), solves("regulator.toml", 0.0004, 0.0002, 0.0001)),
		ratio("`run obstacle-open`, against a mesh at 0.0025 ÷ solving all its meshes", 1.3,
			ours(1, "run --no-plots obstacle-open.toml"), solves("obstacle-open.toml", 0.08, 0.04, 0.02, 0.01, 0.0025)),
		ratio("WENO-Z from formulas, with `rk4` ÷ the built-in `weno5`", 5, solve(1, weno).seconds(), solve(1, weno+" --scheme weno5")),
		ratio("`minimum-time` on 1,000² cells ÷ first-order `travel_time` of scikit-fmm", 2, solve(1, "minimum-time.toml --cells 1000"), fastMarching),
		ratio("`wall` on 1,580² cells ÷ on a tenth of the nodes", 25, solve(1, "wall.toml --cells 1580").seconds(), solve(1, "wall.toml --cells 500")),
		ratio("`all --no-plots` ÷ C at 0.0025, 2 threads", 0.5, ours(2, "all --no-plots"), c),
		ratio("`all` with every plot ÷ C at 0.0025, 2 threads", 2.5, ours(2, "all"), c),
		ratio("`solve "+fine+"` beside two busy processes ÷ alone, 2 threads", 3, besideTwoBusyProcesses(solve(2, fine+" --out busy")), solve(2, fine)),
		ratio("`solve obstacle --dx 0.005` in plain Go ÷ C", 0, process(1, plainGo), baseline(1, "obstacle 0.005")),
	}
}

func others() []*row {
	return []*row{
		ratio("nanoseconds of an `obstacle` update on ten times the nodes ÷ at 0.0025, 2 threads", 1.3,
			solve(2, "short-obstacle.toml --cells 2530").perUpdate(), solve(2, fine).perUpdate()),
		ratio("peak memory of `run obstacle-open` ÷ 150 MB", 1, ours(1, "run --no-plots obstacle-open.toml").megabytes(), exactly(150)),
		ratio("time to compare stored arrays of up to 256³ cells with each other ÷ NumPy's", 2, againstNumPy("successive", "×NumPy"), exactly(1)),
		ratio("time to compare them with a formula ÷ NumPy's", 2, againstNumPy("exact", "×NumPy"), exactly(1)),
		ratio("memory to compare them ÷ the size of their files, in the NumPy benchmark", 3, againstNumPy("successive", "×files"), exactly(1)),
	}
}
