package note

import (
	"fmt"
	"strconv"
	"strings"
)

// Digest merges the notes of many groups of rows, so that their number stays small.
type Digest struct {
	groups int
	topics []*topic
	index  map[string]*topic
}

// topic is the notes that differ only in their numbers and quotations.
type topic struct {
	examples []grouped
	count    int
	varies   bool
}

type grouped struct{ group, line string }

// shownGroups is how many groups' notes on one topic are shown.
const shownGroups = 3

// Add takes the notes of one group.
func (d *Digest) Add(group string, notes Notes) {
	if d.groups++; d.index == nil {
		d.index = map[string]*topic{}
	}
	for _, line := range notes {
		t := d.index[wording(line)]
		if t == nil {
			t = &topic{}
			d.index[wording(line)], d.topics = t, append(d.topics, t)
		}
		if t.count++; len(t.examples) < shownGroups {
			t.examples = append(t.examples, grouped{group, line})
		}
		t.varies = t.varies || line != t.examples[0].line
	}
}

// wording is a note without its numbers and quotations, up to any list of rows.
func wording(line string) string {
	line, _, _ = strings.Cut(line, ": row ")
	var words strings.Builder
	for line != "" {
		if quoted, err := strconv.QuotedPrefix(line); err == nil && line[0] == '"' {
			line = line[len(quoted):]
			continue
		}
		if c := line[0]; c != 's' && (c < '0' || c > '9') { // an s may mark a plural
			words.WriteByte(c)
		}
		line = line[1:]
	}
	return strings.ReplaceAll(words.String(), " and  more", "")
}

// Report gives a note that all the groups share once, and any other with its group.
func (d *Digest) Report(n *Notes) {
	for _, t := range d.topics {
		if !t.varies && t.count == d.groups {
			*n = append(*n, t.examples[0].line)
			continue
		}
		for _, e := range t.examples {
			kind, rest, _ := strings.Cut(e.line, ": ")
			*n = append(*n, fmt.Sprintf("%s: group %s: %s", kind, Quote(e.group), rest))
		}
		if more := t.count - len(t.examples); more > 0 {
			(*n)[len(*n)-1] += fmt.Sprintf(" (and the like in %s)", Plural(more, "more group"))
		}
	}
}
