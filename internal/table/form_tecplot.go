package table

import (
	"regexp"
	"slices"
	"strings"
)

var (
	tecplotVariables = regexp.MustCompile(`(?i)^\s*variables\s*=`)
	tecplotName      = regexp.MustCompile(`"[^"]*"|'[^']*'|[^\s,"']+`)
	tecplotZone      = regexp.MustCompile(`(?i)^\s*zone\b`)
	tecplotTitle     = regexp.MustCompile(`(?i)\b(?:t|title)\s*=\s*("[^"]*"|'[^']*'|[^\s,]+)`)
	tecplotSetting   = regexp.MustCompile(`(?i)^[\s,]*(?:[a-z]+ +)?[a-z][\w.]*\s*=`)
	tecplotPacking   = regexp.MustCompile(`(?i)\b(?:f|datapacking)\s*=\s*(?:fe)?block\b`)
)

// plainTecplot turns the records of a Tecplot file into a title, a header, and a heading for each zone.
func plainTecplot(lines []line, _ Options) ([]line, error) {
	if !slices.ContainsFunc(lines, func(l line) bool { return !l.comment && tecplotVariables.MatchString(l.text) }) {
		return lines, nil
	}
	var plain []line
	for _, l := range lines {
		var last *line
		if len(plain) > 0 {
			last = &plain[len(plain)-1]
		}
		switch {
		case l.comment:
			plain = append(plain, l)
		case tecplotPacking.MatchString(l.text):
			return nil, failAt(l.number, "this zone lists one variable after another; write it with DATAPACKING=POINT, which has a row for each mesh")
		case tecplotVariables.MatchString(l.text):
			plain = append(plain, headerLine(l.number, tecplotNames(tecplotVariables.ReplaceAllString(l.text, ""))))
		case last != nil && last.header && strings.HasPrefix(strings.TrimLeft(l.text, " \t,"), `"`) && len(last.fields) <= MaxColumns:
			*last = headerLine(last.number, append(fieldTexts(last.fields), tecplotNames(l.text)...))
		case tecplotZone.MatchString(l.text):
			plain = append(plain, line{number: l.number, text: tecplotTitleOf(l.text), zone: true})
		case !tecplotSetting.MatchString(l.text):
			plain = append(plain, l)
		case last == nil || !last.zone:
			if title := tecplotTitleOf(l.text); title != "" {
				plain = append(plain, line{number: l.number, text: title, comment: true})
			}
		case last.text == "":
			last.text = tecplotTitleOf(l.text)
		}
	}
	return plain, nil
}

func tecplotNames(text string) []string {
	names := tecplotName.FindAllString(text, MaxColumns+1)
	for i, name := range names {
		names[i] = strings.Trim(name, `"'`)
	}
	return names
}

func tecplotTitleOf(text string) string {
	if found := tecplotTitle.FindStringSubmatch(text); found != nil {
		return strings.Trim(found[1], `"'`)
	}
	return ""
}
