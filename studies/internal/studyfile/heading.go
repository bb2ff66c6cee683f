package studyfile

import "github.com/convstudy/convstudy/internal/warning"

var headingKeys = group{"title description explains errors allow", anyStudy, func(r *reader) {
	r.Title, r.Description, r.Explains = r.text(r.top.key("title")), r.text(r.top.key("description")), r.text(r.top.key("explains"))
	r.Errors = listOf(r.top.key("errors"), r.text)
	r.Allow = listOf(r.top.key("allow"), func(f field) string { return choice(r, f, "warning", warning.Names) })
}}
