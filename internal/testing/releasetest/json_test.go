//go:build unix

package releasetest

import (
	"encoding/json"
	"fmt"
	"testing"
)

// lostIn names the first field or value of old that current lacks. Current may have more fields.
func lostIn(path string, old, current json.RawMessage) error {
	var (
		oldFields, fields map[string]json.RawMessage
		oldItems, items   []json.RawMessage
	)
	switch {
	case len(current) == 0:
		return fmt.Errorf("%s is gone", path)
	case old[0] == '{' && json.Unmarshal(old, &oldFields) == nil && current[0] == '{' && json.Unmarshal(current, &fields) == nil:
		for name, value := range oldFields {
			if err := lostIn(path+"."+name, value, fields[name]); err != nil {
				return err
			}
		}
	case old[0] == '[' && json.Unmarshal(old, &oldItems) == nil && current[0] == '[' && json.Unmarshal(current, &items) == nil && len(items) == len(oldItems):
		for k, value := range oldItems {
			if err := lostIn(fmt.Sprintf("%s[%d]", path, k), value, items[k]); err != nil {
				return err
			}
		}
	case string(old) != string(current):
		return fmt.Errorf("%s was %.200s, and is %.200s", path, old, current)
	}
	return nil
}

// keeps fails the test unless current has every field and value of old.
func keeps(t *testing.T, old, current string) {
	t.Helper()
	must(t, lostIn("", json.RawMessage(old), json.RawMessage(current)))
}

func TestOnlyAddedFieldsPass(t *testing.T) {
	const old = `{"a":[{"b":1.0},null],"c":{}}`
	for current, kept := range map[string]bool{
		`{"new":1,"c":{"new":2},"a":[{"b":1.0,"new":3},null]}`: true,
		`{"a":[{"b":1.0},null]}`:                               false,
		`{"a":[{"b":2.0},null],"c":{}}`:                        false,
		`{"a":[{"b":1.0},0],"c":{}}`:                           false,
		`{"a":[{"b":1.0},null,null],"c":{}}`:                   false,
		`{"a":[{"b":1.0},null],"c":null}`:                      false,
	} {
		if err := lostIn("", json.RawMessage(old), json.RawMessage(current)); (err == nil) != kept {
			t.Errorf("%s: %v", current, err)
		}
	}
}
