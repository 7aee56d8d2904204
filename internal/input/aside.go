package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/job"
)

// aside is a row that is no unit. It is a note if it looks like one and no unit
// follows it. Otherwise it is a fault, or else a unit that is left out.
type aside struct {
	row    int
	name   string
	reason string // why it would be left out
	fault  error
	note   string // its text, if it looks like a note

	numbers int  // how many of the chosen cells hold one
	ragged  bool // its cells do not match the columns
	stated  bool // it says that a value is missing
}

// maxFooter is how many notes are kept, to look for a confidence level in them.
const maxFooter = 100

func (g *gathering) setAside(row grid.Row, a aside) error {
	a.row = row.Number
	first := firstText(row)
	if a.fault != nil && slices.Contains(g.headerLines, prose(row).text) || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "#") && a.numbers == 0 && !a.stated {
		g.ignored.add(row.Number, prose(row).text)
		return nil
	}
	if g.grid.Format != grid.JSON && g.looksLikeNote(row, a) {
		a.note = prose(row).text
	} else if a.fault != nil && isTotal(a.name) >= total && !g.options.KeepTotals {
		a.fault, a.reason = nil, totalReason
	} else if a.fault != nil {
		// An earlier fault comes first.
		if err := g.resume(); err != nil {
			return err
		}
		return a.fault
	}
	if len(g.skipped)+len(g.asides) == job.MaxUnits {
		return fmt.Errorf("row %d: too many rows are left out: the limit is %d", row.Number, job.MaxUnits)
	}
	if len(g.asides) == 0 && a.note == "" {
		g.skip(a)
	} else {
		g.asides = append(g.asides, a)
	}
	return nil
}

func firstText(row grid.Row) string {
	for _, cell := range row.Cells {
		if cell.Text != "" {
			return cell.Text
		}
	}
	return ""
}

func (g *gathering) looksLikeNote(row grid.Row, a aside) bool {
	first := firstText(row)
	inFooter := len(g.asides) > 0 && g.asides[len(g.asides)-1].note != ""
	switch {
	case hasNoteLabel(first), g.isSpaced() && hasNoteLabel(prose(row).text):
		return true
	case len(g.rows) == 0:
		return false
	case a.ragged && a.fault != nil:
		// Prose is cut wherever it has the delimiter.
		return count(row).numbers < 2 && (row.Gap || inFooter || isSentence(prose(row).text, 3)) || isSentence(prose(row).text, 10) && (row.Gap || inFooter)
	case inFooter || row.Gap && !a.stated:
		return a.numbers == 0 || a.ragged
	case a.numbers > 0 || a.stated:
		return false
	}
	return strings.IndexAny(first, "*†‡©¹") == 0 ||
		a.ragged && isSentence(prose(row).text, 3) || isSentence(prose(row).text, 6) && strings.HasSuffix(prose(row).text, ".")
}

func isSentence(text string, words int) bool { return strings.Count(text, " ")+1 >= words }

// hasNoteLabel recognises the start of "Source: ..." and the like.
func hasNoteLabel(text string) bool {
	label, _, found := strings.Cut(text[:min(len(text), 16)], ":")
	return found && slices.Contains([]string{
		"source", "sources", "data source", "note", "notes", "footnote", "footnotes", "last updated", "last update", "signif. codes",
		"quelle", "anmerkung", "fuente", "nota", "fonte", "bron",
	}, strings.ToLower(strings.TrimSpace(label)))
}

// resume settles the rows set aside, as a unit follows them.
func (g *gathering) resume() error {
	for _, a := range g.asides {
		switch {
		case hasNoteLabel(a.note):
			g.ignored.add(a.row, a.note)
		case a.fault != nil:
			return a.fault
		default:
			g.skip(a)
		}
	}
	g.asides = g.asides[:0]
	return nil
}

// closeFooter settles the rows set aside at the end of the file.
func (g *gathering) closeFooter() {
	for _, a := range g.asides {
		switch {
		case a.note == "":
			g.skip(a)
		case len(g.footer) < maxFooter:
			g.footer = append(g.footer, example{a.row, a.note})
		default:
			g.ignored.add(a.row, a.note)
		}
	}
}

func (g *gathering) skip(a aside) {
	// The copy lets go of the file's text.
	g.skipped = append(g.skipped, job.Skipped{Row: a.row, Name: strings.Clone(a.name), Reason: a.reason})
}
