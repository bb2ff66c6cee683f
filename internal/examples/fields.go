package examples

// A Field is a subject, and the names of its examples.
type Field struct {
	Title    string
	Examples []string
}

// Fields lists every example once.
var Fields = []Field{
	{"Optimal control", []string{"double-integrator", "eikonal"}},
	{"Minimum time and path planning", []string{"minimum-time", "wall", "no-return"}},
	{"Games and reachability", []string{"air3d", "reach-avoid", "pursuit", "lq-game"}},
	{"Stochastic control, finance and economics", []string{"stochastic-lqr", "merton", "european-call", "perpetual-put", "consumption"}},
	{"A Hamiltonian as a formula", []string{"burgers-weno", "nonconvex"}},
	{"Ways to test a scheme", []string{"burgers", "manufactured", "manufactured-game", "away-from-kink", "time-step"}},
	{"A scheme of your own", []string{"upwind3", "weno-z"}},
	{"A solver of your own", []string{"rod", "freefem", "heat"}},
}
