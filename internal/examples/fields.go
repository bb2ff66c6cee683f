package examples

// A Field is a subject, and the names of its examples.
type Field struct {
	Title    string
	Examples []string
}

// Fields lists every example once.
var Fields = []Field{
	{"Optimal control", []string{"double-integrator", "eikonal"}},
	{"Schemes, and how to test them", []string{"burgers", "manufactured"}},
	{"Your own solver", []string{"heat"}},
}
