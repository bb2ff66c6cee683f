package record

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestFiguresThatAnOlderFileLacksAreNull(t *testing.T) {
	var study Study
	if err := json.Unmarshal([]byte(`{"orders": {"e": {"order": 2}}, "richardson": {"v": {"order": 2}}}`), &study); err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(study)
	for _, want := range []string{`"asymptotic":null,"law":null,"exponential":null`, `"range":null,"verdict":"","advice":"","target_h":null`} {
		if err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s is not in %s (%v)", want, text, err)
		}
	}
	if err := json.Unmarshal(text, &study); err != nil || study.Orders[0].Value.Law != "" {
		t.Errorf("null read back as the law %q, %v", study.Orders[0].Value.Law, err)
	}
}
