package hypothesis

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	relations = "<=>"
	quotes    = `"'`
)

// Parse reads a chain of names joined by = and either < or >. The signs <=, >=
// and == mean the same, since the test cannot tell them apart. A name that holds
// one of these signs, starts with a quote, or has spaces at its ends goes in single
// or double quotes, within which that quote is doubled.
func Parse(text string, names []string) (*Hypothesis, error) {
	rows := newDirectory(names)
	h, direction := &Hypothesis{Blocks: [][]int{nil}}, byte(0)
	for {
		name, rest, err := cutName(strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		row, err := rows.find(name)
		if err != nil {
			return nil, err
		}
		last := &h.Blocks[len(h.Blocks)-1]
		*last = append(*last, row)

		if rest = strings.TrimSpace(rest); rest == "" {
			break
		}
		sign := rest[0]
		if !strings.ContainsRune(relations, rune(sign)) {
			return nil, fmt.Errorf("the hypothesis needs <, = or > after %q, and has %q", name, rest)
		}
		text = strings.TrimPrefix(rest[1:], "=")
		if sign != '=' {
			if direction != 0 && direction != sign {
				return nil, errors.New("the hypothesis mixes < and >, so it gives no single order")
			}
			direction, h.Blocks = sign, append(h.Blocks, nil)
		}
	}
	if direction == '>' {
		slices.Reverse(h.Blocks)
	}
	return h, h.Validate(names)
}

// cutName splits off the name at the start of text.
func cutName(text string) (name, rest string, err error) {
	if text == "" {
		return "", "", errors.New("the hypothesis ends where a name should be; write it as a<b=c")
	}
	if !strings.ContainsRune(quotes, rune(text[0])) {
		end := strings.IndexAny(text+"=", relations)
		if end == 0 {
			return "", "", fmt.Errorf("the hypothesis needs a name before %q; put a name that holds <, = or > in quotes", text)
		}
		return strings.TrimSpace(text[:end]), text[end:], nil
	}
	quote := text[:1]
	for rest = text[1:]; ; name, rest = name+quote, rest[1:] {
		part, after, closed := strings.Cut(rest, quote)
		if !closed {
			return "", "", fmt.Errorf("the hypothesis does not close the quote in %q", text)
		}
		if name, rest = name+part, after; !strings.HasPrefix(rest, quote) {
			return name, rest, nil
		}
	}
}

// directory gives the rows that bear each name.
type directory map[string][]int

func newDirectory(names []string) directory {
	d := make(directory, len(names))
	for row, name := range names {
		d[name] = append(d[name], row)
	}
	return d
}

func (d directory) find(name string) (int, error) {
	switch rows := d[name]; len(rows) {
	case 0:
		return 0, fmt.Errorf("the hypothesis names %q, but no unit has that name; names match exactly, and one that holds <, = or > needs quotes", name)
	case 1:
		return rows[0], nil
	default:
		return 0, fmt.Errorf("the hypothesis names %q, but %d units have that name; give them different names", name, len(rows))
	}
}
