package studyfile

// groups are read in this order.
var groups = []group{
	headingKeys,
	letKeys,
	commandKeys,
	variableKeys,
	dynamicsKeys,
	schemeKeys,
	referenceKeys,
	costKeys,
	plotKeys,
	meshKeys,
	expectKeys,
	validation,
}

// outsideKeys each mark a study of another program's solution.
var outsideKeys = []string{
	"command",
}
