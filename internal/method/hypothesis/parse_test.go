package hypothesis

import (
	"reflect"
	"strings"
	"testing"
)

var names = []string{"a", "b", "c", "New York", "age<5", `say "hi"`, "St Mary's", "twin", "twin", " x", "東京"}

func TestParse(t *testing.T) {
	for text, want := range map[string][][]int{
		"a<b=c":                       {{0}, {1, 2}},
		" c = a <= b ":                {{2, 0}, {1}},
		"a > b == c >= New York":      {{3}, {1, 2}, {0}},
		`"age<5"<'New York'`:          {{4}, {3}},
		`"say ""hi""" = 'St Mary''s'`: {{5, 6}},
		`St Mary's<say "hi"`:          {{6}, {5}},
		`" x"=東京`:                     {{9, 10}},
	} {
		h, err := Parse(text, names)
		if err != nil || !reflect.DeepEqual(h.Blocks, want) {
			t.Errorf("%s: got %v, %v; want %v", text, h, err, want)
		}
	}
}

func TestParseNamesTheMistake(t *testing.T) {
	for text, want := range map[string]string{
		"":        "ends where a name",
		"a<":      "ends where a name",
		"a":       "this one names 1",
		"<a":      "needs a name before",
		"a<<b":    "needs a name before",
		"a<b>c":   "mixes < and >",
		"a<b=a":   `"a" twice`,
		"a<B":     `"B", but no unit`,
		"a<twin":  "2 units have that name",
		`a<"b`:    "does not close",
		`"a" b<c`: `after "a"`,
	} {
		if _, err := Parse(text, names); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", text, err, want)
		}
	}
}

// Any two different names can be written, by quoting them; no text causes a panic.
func FuzzParse(f *testing.F) {
	f.Add("a<b", `'"=`)
	f.Add("", " ")
	f.Fuzz(func(t *testing.T, a, b string) {
		if h, err := Parse(a, []string{"a", "b", b}); err == nil && h.Units() < 2 {
			t.Errorf("%q gave %v", a, h)
		}
		quoted := func(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
		h, err := Parse(quoted(b)+"<"+quoted(a), []string{a, b})
		if a != b && (err != nil || !reflect.DeepEqual(h.Blocks, [][]int{{1}, {0}})) {
			t.Errorf("got %v, %v", h, err)
		}
	})
}
