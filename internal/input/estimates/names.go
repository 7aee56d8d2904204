package estimates

import (
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
)

// isOwnOutput recognises a result of this program, whose rows are all units.
func (g *gathering) isOwnOutput() bool {
	labels := []string{"name", "estimate", "se", "rank", "lower", "upper"}
	return len(g.Columns) >= len(labels) &&
		slices.EqualFunc(g.Columns[:len(labels)], labels, func(c *table.Column, label string) bool { return c.Label == label })
}

// finishNames copies the names into one string, which lets go of the file's text.
func (g *gathering) finishNames(n *note.Notes) []string {
	size := 0
	for _, name := range g.names {
		size += len(name)
	}
	var all strings.Builder
	all.Grow(size)
	guarded := g.isOwnOutput() && g.Grid.Format == grid.Delimited
	var unnamed note.Tally
	for k, name := range g.names {
		if name == "" {
			name = "row " + strconv.Itoa(int(g.rows[k]))
			unnamed.Add(int(g.rows[k]), name)
		} else if guarded && name[0] == '\'' && text.Cell(name[1:]) == name {
			name = name[1:]
		}
		all.WriteString(name)
		g.names[k] = all.String()[all.Len()-len(name):]
	}
	if len(g.Names) > 0 && unnamed.Count > 0 {
		n.Add("%s with no name, called by the row number, as in %s", note.Plural(unnamed.Count, "unit"), note.Quote(unnamed.First.Text))
	}
	if repeats := g.repeats(); repeats.Count > 0 {
		n.Add("duplicate names are kept as separate units: %s; if the table holds several measures or years, choose one with --where COLUMN=VALUE, or rank each with --by COLUMN; --name, repeated, joins several columns", repeats)
	}
	return g.names
}

// repeats counts the units whose name an earlier one has. A map of a million
// strings would take longer than all the parsing.
func (g *gathering) repeats() (repeats note.Tally) {
	type slot struct{ hash, unit uint32 } // unit counts from 1
	slots := make([]slot, 2<<bits.Len(uint(len(g.names))))
	mask, seed := uint64(len(slots)-1), maphash.MakeSeed()
	// Hashing ahead keeps the probing loop short, so that its cache misses overlap.
	var hashes [256]uint64
	for k, name := range g.names {
		if k%len(hashes) == 0 {
			for ahead, name := range g.names[k:min(k+len(hashes), len(g.names))] {
				hashes[ahead] = maphash.String(seed, name)
			}
		}
		hash := hashes[k%len(hashes)]
		at, check := hash&mask, uint32(hash>>32)
		for slots[at].unit != 0 && (slots[at].hash != check || g.names[slots[at].unit-1] != name) {
			at = (at + 1) & mask
		}
		if slots[at].unit != 0 {
			repeats.Add(int(g.rows[k]), name)
		}
		slots[at] = slot{check, uint32(k + 1)}
	}
	return repeats
}
