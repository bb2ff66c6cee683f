package command

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// maxNesting is how deep in nested objects names are looked for.
const maxNesting = 4

// isObject tells whether line is meant as a JSON object, though it may be a broken one.
func isObject(line string) bool {
	inside, ok := strings.CutPrefix(strings.TrimSpace(line), "{")
	inside = strings.TrimSpace(inside)
	return ok && (strings.HasPrefix(inside, `"`) || strings.HasPrefix(inside, "'"))
}

// indentedObject matches a JSON object on several lines, as libraries indent one.
var indentedObject = regexp.MustCompile(`(?m)^\{[ \t]*\n\s*".*\n(?:(?:[ \t"].*)?\n)*?\}[ \t]*$`)

// joinObjects puts each indented object on one line.
func joinObjects(text string) string {
	return indentedObject.ReplaceAllStringFunc(text, func(object string) string { return strings.ReplaceAll(object, "\n", " ") })
}

// stringOrNonFinite matches strings too, so that a NaN within one is passed over.
var stringOrNonFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[+-]?(?i:nan|inf(?:inity)?)\b`)

// findInJSON reads an object, in which Python and printf leave NaN and Infinity unquoted.
func findInJSON(line string, found *findings) error {
	strict := stringOrNonFinite.ReplaceAllStringFunc(line, func(token string) string {
		if token[0] == '"' {
			return token
		}
		return `"` + token + `"`
	})
	if err := findInObject([]byte(strict), "", 1, found); err != nil {
		return fmt.Errorf("printed a last line of JSON that is not valid (%w); print one object on one line, with its names in double quotes, or set capture", err)
	}
	return nil
}

// findInObject names the members of nested objects by their path, as in "errors.L2".
func findInObject(object []byte, prefix string, depth int, found *findings) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(object, &members); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		switch value := members[name]; {
		case value[0] == '{' && depth < maxNesting:
			if err := findInObject(value, prefix+name+".", depth+1, found); err != nil {
				return err
			}
		case string(value) == "null":
			found.add(prefix+name, "NaN")
		default:
			found.add(prefix+name, strings.Trim(string(value), `"`))
		}
	}
	return nil
}
