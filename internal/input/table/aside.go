package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/job"
)

// Aside is a row that gives no data. It is a note if it looks like one and no data
// follows it. Otherwise it is a fault, or else it is left out.
type Aside struct {
	Name    string
	Reason  string // why it would be left out; beside a fault, it excuses that
	Fault   error
	Numbers int  // how many of the chosen cells hold one
	Stated  bool // it says that a value is missing

	row      int
	note     string // its text, if it looks like a note
	ragged   bool   // its cells do not match the columns
	unjudged bool   // see passesAsNote
}

// maxFooter is how many notes are kept, to look for a confidence level in them.
const maxFooter = 100

// SetAside says that a row gave no data. It fails if the row, or an earlier one, is a fault.
func (w *Walk) SetAside(row *Row, a Aside) error {
	a.ragged = len(row.fitted) < len(w.t.Columns) || a.Fault != nil && len(row.fitted) < extent(row.Cells)-2
	return w.setAside(row.Row, a)
}

func (w *Walk) setAside(row grid.Row, a Aside) error {
	a.row = row.Number
	first := FirstText(row)
	if a.Fault != nil && w.repeatsHeader(row) || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "#") && a.Numbers == 0 && !a.Stated {
		w.ignored.Add(row.Number, Prose(row).Text)
		return nil
	}
	if w.t.Grid.Format != grid.JSON && w.looksLikeNote(row, a) {
		a.note = Prose(row).Text
	} else if a.Reason != "" {
		a.Fault = nil
	} else if a.Fault != nil {
		// An earlier fault comes first.
		return cmp.Or(w.resume(), a.Fault)
	}
	if len(w.Skipped)+len(w.asides) == job.MaxUnits {
		return fmt.Errorf("row %d: too many rows are left out: the limit is %d", row.Number, job.MaxUnits)
	}
	if len(w.asides) == 0 && a.note == "" {
		w.skip(a)
	} else {
		w.asides = append(w.asides, a)
	}
	return nil
}

// FirstText is a row's first cell that is filled.
func FirstText(row grid.Row) string {
	for _, cell := range row.Cells {
		if cell.Text != "" {
			return cell.Text
		}
	}
	return ""
}

// Prose is a row as running text.
func Prose(row grid.Row) note.Example {
	var texts []string
	for _, cell := range row.Cells {
		if cell.Text != "" {
			texts = append(texts, cell.Text)
		}
	}
	return note.Example{Row: row.Number, Text: strings.Join(texts, " ")}
}

func (w *Walk) looksLikeNote(row grid.Row, a Aside) bool {
	first := FirstText(row)
	inFooter := len(w.asides) > 0 && w.asides[len(w.asides)-1].note != ""
	switch {
	case HasNoteLabel(first), w.t.isSpaced() && HasNoteLabel(Prose(row).Text):
		return true
	case w.accepted == 0:
		return false
	case a.ragged && a.Fault != nil:
		// Prose is cut wherever it has the delimiter.
		return count(row).Numbers < 2 && (row.Gap || inFooter || isSentence(Prose(row).Text, 3)) || isSentence(Prose(row).Text, 10) && (row.Gap || inFooter)
	case inFooter || row.Gap && !a.Stated:
		return a.Numbers == 0 || a.ragged
	case a.Numbers > 0 || a.Stated:
		return false
	}
	return strings.IndexAny(first, "*†‡©¹") == 0 ||
		a.ragged && isSentence(Prose(row).Text, 3) || isSentence(Prose(row).Text, 6) && strings.HasSuffix(Prose(row).Text, ".")
}

func isSentence(text string, words int) bool { return strings.Count(text, " ")+1 >= words }

// HasNoteLabel recognises the start of "Source: ..." and the like.
func HasNoteLabel(text string) bool {
	label, _, found := strings.Cut(text[:min(len(text), 16)], ":")
	return found && slices.Contains([]string{
		"source", "sources", "data source", "note", "notes", "footnote", "footnotes", "last updated", "last update", "signif. codes",
		"quelle", "anmerkung", "fuente", "nota", "fonte", "bron",
	}, strings.ToLower(strings.TrimSpace(label)))
}

// resume settles the rows set aside, as data follows them.
func (w *Walk) resume() error {
	for _, a := range w.asides {
		switch {
		case a.unjudged || HasNoteLabel(a.note):
			w.ignored.Add(a.row, a.note)
		case a.Fault != nil:
			return a.Fault
		default:
			w.skip(a)
		}
	}
	w.asides = w.asides[:0]
	return nil
}

// closeFooter settles the rows set aside at the end of the file.
func (w *Walk) closeFooter() {
	for _, a := range w.asides {
		switch {
		case a.note == "":
			w.skip(a)
		case len(w.Footer) < maxFooter:
			w.Footer = append(w.Footer, note.Example{Row: a.row, Text: a.note})
		default:
			w.ignored.Add(a.row, a.note)
		}
	}
}

func (w *Walk) skip(a Aside) {
	// The copy lets go of the file's text.
	w.Skipped = append(w.Skipped, job.Skipped{Row: a.row, Name: strings.Clone(a.Name), Reason: a.Reason})
}

// passesAsNote sets aside a row that no visitor will judge, if it can only be a note.
// The footer then holds for the rows of any --where or group.
func (w *Walk) passesAsNote(row *Row) bool {
	first := FirstText(row.Row)
	if w.t.Grid.Format == grid.JSON || len(w.t.Columns) == 1 || len(w.asides) >= maxFooter {
		return false
	}
	if !HasNoteLabel(first) && !strings.HasPrefix(first, "# ") {
		if !row.Gap && len(w.asides) == 0 && extent(row.Cells) >= len(w.t.Columns) {
			return false
		}
		if alone := !slices.ContainsFunc(row.Cells, func(cell grid.Cell) bool { return cell.Text != "" && cell.Text != first }); !alone {
			if !isSentence(first, 4) {
				return false
			}
			if held := count(row.Row); held.Numbers+held.absent > 0 || w.t.clues.Textual && held.Filled >= len(w.t.Columns) {
				return false
			}
		}
	}
	w.asides = append(w.asides, Aside{row: row.Number, note: Prose(row.Row).Text, unjudged: true})
	return true
}

// dropNotes forgets the notes that passesAsNote took, as a row of data follows them.
func (w *Walk) dropNotes() {
	w.asides = slices.DeleteFunc(w.asides, func(a Aside) bool {
		if a.unjudged {
			w.ignored.Add(a.row, a.note)
		}
		return a.unjudged
	})
}
