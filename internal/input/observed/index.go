package observed

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Index numbers labels in the order in which they first appear.
type Index struct {
	Labels []string

	rows   []int32 // where each first appears
	places map[string]int32
	last   int32
}

// Place is a label's number. Space around a label does not count, nor does the way
// that its accents are encoded.
func (x *Index) Place(label string, row int) int32 {
	// Sorted files repeat the label before, or go through all in one order.
	for _, guess := range [...]int32{x.last, x.last + 1} {
		if int(guess) < len(x.Labels) && x.Labels[guess] == label {
			x.last = guess
			return guess
		}
	}
	place, known := x.places[label]
	if !known {
		label = Canonical(label)
		place, known = x.places[label]
	}
	if !known {
		if x.places == nil {
			x.places = map[string]int32{}
		}
		place = x.Add(label, row)
		x.places[label] = place
	}
	x.last = place
	return place
}

// Canonical is the spelling under which labels are compared.
func Canonical(label string) string { return norm.NFC.String(strings.TrimSpace(label)) }

// WarnOfHeader warns if the labels of the units' columns are units too, as they are when
// a table of text has no header.
func (x *Index) WarnOfHeader(n *note.Notes, columns ...*table.Column) {
	if !slices.ContainsFunc(columns, func(c *table.Column) bool { _, isUnit := x.places[c.Label]; return !isUnit }) {
		n.Warn("the header has the name of a unit, %s; if it is a row of data, give --no-header", columns[0])
	}
}

// WarnOfTwins warns of two labels that are likely to be one, typed in two ways.
func (x *Index) WarnOfTwins(n *note.Notes, noun string) {
	// Among so many they are ids, in which case may matter.
	const most = 100_000
	if len(x.Labels) > most {
		return
	}
	spelled := map[string]string{}
	for _, label := range x.Labels {
		key := strings.ToLower(strings.Join(strings.Fields(strings.TrimSuffix(norm.NFKC.String(label), ".")), " "))
		if other, seen := spelled[key]; seen && other != label {
			n.Warn("%s and %s are spelled almost alike, and are taken for two %ss", note.Quote(other), note.Quote(label), noun)
			return
		}
		spelled[key] = label
	}
}

// Add gives a label a new number, even if it has one.
func (x *Index) Add(label string, row int) int32 {
	x.Labels, x.rows = append(x.Labels, label), append(x.rows, int32(row))
	return int32(len(x.Labels) - 1)
}

// CheckUnits fails once the labels, as names of units, pass a limit of some kind of data.
func (x *Index) CheckUnits(kind data.Kind) error {
	last := len(x.Labels) - 1
	if last < 0 {
		return nil
	}
	if size := len(x.Labels[last]); size > job.MaxNameBytes {
		return fmt.Errorf("row %d: a name is %d bytes long, and the limit is %d", x.rows[last], size, job.MaxNameBytes)
	}
	if err := kind.CheckUnits(last + 1); err != nil {
		return fmt.Errorf("by row %d: %w", x.rows[last], err)
	}
	return nil
}

// Unit is Place for the name of a unit, within the limits of its kind of data.
func (x *Index) Unit(name string, row int, kind data.Kind) (int32, error) {
	known := len(x.Labels)
	if place := x.Place(name, row); len(x.Labels) == known {
		return place, nil
	}
	return int32(known), x.CheckUnits(kind)
}

// Remove drops the labels at some places, and gives every old place its new one, or -1.
// No label may be placed afterwards.
func (x *Index) Remove(places []int) []int32 {
	renumbered := make([]int32, len(x.Labels))
	for _, place := range places {
		renumbered[place] = -1
	}
	var kept Index
	for place, label := range x.Labels {
		if renumbered[place] == 0 {
			renumbered[place] = kept.Add(label, int(x.rows[place]))
		}
	}
	*x = kept
	return renumbered
}
