package studies

// kinds lists the kinds of study. The first that claims a study plans it.
var kinds = []kind{
	fieldKind,
	commandKind,
	problemKind,
}
