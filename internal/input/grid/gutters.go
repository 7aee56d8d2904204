package grid

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/number"
)

// strip is the words between two gutters, which are columns of the screen that are
// blank in every line of a table.
type strip struct {
	start, end int
	label      string
	cells      []string // by row
}

// cut fills a printout with the cells of its lines, and reports whether they line up.
func (p *printout) cut(header line, body []line) bool {
	// Bars all round are Markdown's, where they are plain delimiters.
	if strings.HasPrefix(header.text, "|") && !p.marked {
		return false
	}
	columns := p.columnsOf(stripsOf(header, body))
	if len(columns) < 2 || !slices.ContainsFunc(columns[1:], strip.isNumeric) {
		return false
	}
	for k, c := range columns {
		if k > 0 && c.label == "" || c.isEmpty() && !p.marked || c.isCrowded() {
			return false
		}
		// Stata writes one label over both limits.
		if k > 0 && strings.HasPrefix(columns[k-1].label, "[") && strings.Contains(columns[k-1].label, "%") && strings.HasSuffix(c.label, "]") {
			level, _, _ := strings.Cut(columns[k-1].label[1:], "%")
			columns[k-1].label, columns[k].label, p.marked = level+"% CI lower", level+"% CI upper", true
		}
	}
	p.header = Row{Number: header.number, Gap: true}
	for _, c := range columns {
		p.header.Cells = append(p.header.Cells, Cell{Text: strings.Trim(c.label, "`")})
	}
	for k, l := range body {
		row := Row{Number: l.number}
		for _, c := range columns {
			row.Cells = append(row.Cells, Cell{Text: c.cells[k]})
		}
		p.rows = append(p.rows, row)
	}
	return true
}

func stripsOf(header line, body []line) (strips []strip) {
	words := slices.Clone(header.words)
	for _, l := range body {
		words = append(words, l.words...)
	}
	slices.SortFunc(words, func(a, b word) int { return cmp.Compare(a.start, b.start) })
	for _, w := range words {
		if last := len(strips) - 1; last >= 0 && w.start <= strips[last].end {
			strips[last].end = max(strips[last].end, w.end)
		} else if len(strips)*len(body) > maxPrinted {
			return nil // more cells than bytes
		} else {
			strips = append(strips, strip{start: w.start, end: w.end, cells: make([]string, len(body))})
		}
	}
	place := func(l line, cell func(*strip) *string) {
		at := 0
		for _, w := range l.words {
			for w.start > strips[at].end {
				at++
			}
			text := cell(&strips[at])
			*text = joinWords(*text, w.text)
		}
	}
	place(header, func(s *strip) *string { return &s.label })
	for k, l := range body {
		place(l, func(s *strip) *string { return &s.cells[k] })
	}
	return strips
}

func joinWords(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + " " + b
}

// columnsOf joins the strips that a chance gutter has parted, as in the label "Std.
// Error" or in names that all start with "New", and drops those that only separate.
func (p *printout) columnsOf(strips []strip) (columns []strip) {
	walled := true // nothing may join the last column
	for k := 0; k < len(strips); k++ {
		s, last := strips[k], len(columns)-1
		var next strip
		if k+1 < len(strips) {
			next = strips[k+1]
		}
		touchesLast, touchesNext := !walled && s.start == columns[last].end+1, next.start == s.end+1 && !next.isSeparator()
		switch {
		case s.isSeparator():
			p.marked, walled = p.marked || s.label != "|", true
			continue
		case s.label == "" && s.holdsOnly("±") && next.label != "":
			p.marked, walled = true, true
			continue
		case s.label == "" && s.holdsOnly("*", "**", "***", "."): // marks of significance
			continue
		case s.isEmpty() && touchesLast && !touchesNext, s.label == "" && !walled && columns[last].label != "":
			columns[last].absorb(s)
		case touchesNext && (s.isEmpty() || s.label == "" && !s.isNumeric() && !next.isNumeric() && (last >= 0 || next.label == "")):
			s.absorb(next)
			strips[k+1] = s
			continue
		case s.label == "" && touchesLast && !columns[last].isNumeric():
			columns[last].absorb(s)
		default:
			columns = append(columns, s)
		}
		walled = false
	}
	return columns
}

func (s *strip) absorb(next strip) {
	s.end, s.label = next.end, joinWords(s.label, next.label)
	for k := range s.cells {
		s.cells[k] = joinWords(s.cells[k], next.cells[k])
	}
}

func (s strip) isEmpty() bool {
	return !slices.ContainsFunc(s.cells, func(cell string) bool { return cell != "" })
}

func (s strip) holdsOnly(texts ...string) bool {
	return !s.isEmpty() && !slices.ContainsFunc(s.cells, func(cell string) bool { return cell != "" && !slices.Contains(texts, cell) })
}

func (s strip) isSeparator() bool {
	return s.label == ":" && s.holdsOnly(":") || s.label != "" && strings.Trim(s.label, bars) == "" && s.holdsOnly(strings.Split(bars, "")...)
}

func (s strip) isNumeric() bool {
	balance := 0
	for _, cell := range s.cells {
		switch number.Parse(cell).Status {
		case number.Valid:
			balance++
		case number.Text:
			balance--
		}
	}
	return balance > 0
}

// isCrowded reports whether a cell holds two numbers, so that columns have run together.
func (s strip) isCrowded() bool {
	isPlain := func(text string) bool {
		cell := number.Parse(text)
		return cell.HasValue && cell.Spread == number.NoSpread
	}
	return slices.ContainsFunc(s.cells, func(cell string) bool {
		first, rest, found := strings.Cut(cell, " ")
		second, _, _ := strings.Cut(rest, " ")
		return found && isPlain(first) && isPlain(second)
	})
}
