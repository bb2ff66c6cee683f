package studyfile

// groups are read in this order.
var groups = []group{
	headingKeys,
	letKeys,
	axisKeys,
	commandKeys,
	fieldKeys,
	variableKeys,
	controlKeys,
	dynamicsKeys,
	hamiltonianKeys,
	diffusionKeys,
	schemeKeys,
	referenceKeys,
	costKeys,
	boundKeys,
	measureKeys,
	plotKeys,
	meshKeys,
	expectKeys,
	validation,
}

// outsideKeys each mark a study of another program's solution.
var outsideKeys = []string{
	"command",
	"field",
}
