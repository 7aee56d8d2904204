package grid

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strings"
)

// value is the text of a JSON value that encoding/json has found valid. Walking
// the text keeps the order of keys and the spelling of numbers, and builds no tree.
type value string

func (v value) isObject() bool { return v != "" && v[0] == '{' }
func (v value) isArray() bool  { return v != "" && v[0] == '[' }

// items yields the members of an object, or the elements of an array with no keys.
func (v value) items() iter.Seq2[string, value] {
	return func(yield func(string, value) bool) {
		for c := v.cursor(); ; {
			if key, item := c.next(); item == "" || !yield(key, item) {
				return
			}
		}
	}
}

// first is the first item, or "".
func (v value) first() value {
	c := v.cursor()
	_, item := c.next()
	return item
}

// member is the item with this key, or "".
func (v value) member(name string) value {
	for key, item := range v.items() {
		if key == name {
			return item
		}
	}
	return ""
}

func (v value) cell() Cell {
	switch {
	case v == "" || v == "null":
		return Cell{}
	case v[0] == '"':
		return Cell{Text: v.unquote()}
	case v[0] == '-' || '0' <= v[0] && v[0] <= '9':
		return Cell{Text: string(v), Stored: string(v)}
	case v.isArray() && strings.Count(string(v), ",") == 1:
		// A pair of limits, whose comma must not pass for a decimal mark.
		return Cell{Text: strings.Replace(string(v), ",", "; ", 1)}
	}
	return Cell{Text: string(v)}
}

func (v value) unquote() string {
	if strings.IndexByte(string(v), '\\') < 0 {
		return string(v[1 : len(v)-1])
	}
	var text string
	_ = json.Unmarshal([]byte(v), &text) // a valid string cannot fail
	return text
}

// cursor walks the items of an object or an array.
type cursor struct {
	rest  string
	keyed bool
}

func (v value) cursor() cursor {
	if !v.isObject() && !v.isArray() {
		return cursor{}
	}
	return cursor{rest: string(v[1 : len(v)-1]), keyed: v.isObject()}
}

// next returns an empty item at the end.
func (c *cursor) next() (key string, item value) {
	if item = c.take(); c.keyed && item != "" {
		return item.unquote(), c.take()
	}
	return "", item
}

// take cuts the next value. On invalid text it still advances and stays in bounds.
func (c *cursor) take() value {
	s, start := c.rest, 0
	for start < len(s) && isJSONFiller(s[start]) {
		start++
	}
	end := start
	for end < len(s) && jsonBytes[s[end]] == jsonBare {
		end++
	}
	for depth := 0; end < len(s) && (depth > 0 || jsonBytes[s[end]] > jsonFiller); {
		kind := jsonBytes[s[end]]
		end++
		switch kind {
		case jsonBare, jsonFiller:
			continue
		case jsonQuote:
			end = stringEnd(s, end)
		case jsonOpen:
			depth++
		case jsonClose:
			depth--
		}
		if depth <= 0 {
			break
		}
	}
	c.rest = s[end:]
	return value(s[start:end])
}

// The kinds of byte outside a string.
const (
	jsonBare = iota
	jsonFiller
	jsonQuote
	jsonOpen
	jsonClose
)

var jsonBytes = [256]uint8{
	',': jsonFiller, ':': jsonFiller, ' ': jsonFiller, '\n': jsonFiller, '\r': jsonFiller, '\t': jsonFiller,
	'"': jsonQuote, '{': jsonOpen, '[': jsonOpen, '}': jsonClose, ']': jsonClose,
}

func isJSONFiller(c byte) bool { return jsonBytes[c] == jsonFiller }

// stringEnd is the position after the closing quote of a string whose content starts at at.
func stringEnd(s string, at int) int {
	for ; at < len(s); at++ {
		switch s[at] {
		case '\\':
			at++
		case '"':
			return at + 1
		}
	}
	return len(s)
}

// documents yields the values at the top of a text, each with the line that it starts on.
func documents(text string) iter.Seq2[int, value] {
	return func(yield func(int, value) bool) {
		line, counted := 1, 0
		for c := (cursor{rest: text}); ; {
			v := c.take()
			start := len(text) - len(c.rest) - len(v)
			line, counted = line+lineEnds(text[counted:start]), start
			if v == "" || !yield(line, v) {
				return
			}
		}
	}
}

// validate counts the documents of a text, and fails on the first that is not JSON.
func validate(text string) (count int, err error) {
	// This fails at the second line of JSON Lines, and saves one document a walk.
	if json.Valid([]byte(text)) {
		return 1, nil
	}
	for line, v := range documents(text) {
		if !json.Valid([]byte(v)) {
			err := json.Unmarshal([]byte(v), new(json.RawMessage))
			if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
				line += lineEnds(string(v[:max(syntax.Offset-1, 0)]))
			}
			if strings.HasSuffix(err.Error(), "exceeded max depth") {
				return 0, fmt.Errorf("line %d: the JSON is nested deeper than the limit of %d levels", line, maxDepth)
			}
			return 0, fmt.Errorf("line %d is not valid JSON: %w", line, err)
		}
		count++
	}
	return count, nil
}

// quoteNonFinite makes strings of the bare NaN and Infinity that Python writes.
func quoteNonFinite(text string) string {
	if !strings.Contains(text, "NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	var out strings.Builder
	out.Grow(len(text))
	replacer := strings.NewReplacer("NaN", `"NaN"`, "-Infinity", `"-Infinity"`, "Infinity", `"Infinity"`)
	for {
		open := strings.IndexByte(text, '"')
		if open < 0 {
			return out.String() + replacer.Replace(text)
		}
		end := stringEnd(text, open+1)
		_, _ = replacer.WriteString(&out, text[:open]) // a Builder cannot fail
		out.WriteString(text[open:end])
		text = text[end:]
	}
}

// jsonPlace names a position in a text that may not be valid. Its row is its line in
// JSON Lines, and otherwise its record in the outermost array.
func jsonPlace(text string, at int) string {
	if c := (cursor{rest: text[max(0, strings.IndexAny(text, "{[")):]}); c.take() != "" && hasAnyPrefix(string(c.take()), "{", "[") {
		return fmt.Sprint("row ", lineAt(text, at))
	}
	depth, arrayDepth, record := 0, 0, 0
	for k := 0; k < at; k++ {
		switch c := text[k]; jsonBytes[c] {
		case jsonQuote:
			k = stringEnd(text, k+1) - 1
		case jsonOpen:
			if depth++; c == '[' && record == 0 {
				arrayDepth, record = depth, 1
			}
		case jsonClose:
			if depth--; depth < arrayDepth {
				arrayDepth, record = 0, 0
			}
		case jsonFiller:
			if c == ',' && record > 0 && depth == arrayDepth {
				record++
			}
		}
	}
	if record == 0 {
		return fmt.Sprint("line ", lineAt(text, at))
	}
	return fmt.Sprint("row ", record)
}
