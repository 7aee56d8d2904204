package grid

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxPrinted is the size of the largest text that may be a console log.
const maxPrinted = 2 << 20

// printout is a table that a program printed with its columns lined up, among
// whatever else a console log holds.
type printout struct {
	name   string
	header Row
	rows   []Row
	first  line // of its rows
	// headings has the heading above each row, such as "Site = North:", or "".
	headings []string
	// marked is set if it has a sign that splitting at spaces would misread, such as a
	// row of types, a column of ± or a heading among its rows.
	marked   bool
	before   []line // the lines since the table above
	after    []line // and those up to the next
	warnings []string
}

// printedFile weighs a text's printouts against the grids that split it. A marked or
// chosen printout replaces them. Any other comes before those that split at spaces.
func printedFile(split []Grid, tables []*printout, choice string) (File, error) {
	var names []string
	for _, p := range tables {
		names = append(names, p.name)
	}
	at := 0
	switch {
	case choice != "":
		var err error
		if at, err = findTable(names, choice); err != nil {
			return File{}, err
		}
	case len(tables) == 0:
		return File{Grids: split}, nil
	case len(tables) > 1:
		return File{}, severalTables(names)
	}
	p := tables[at]
	file := File{Grids: []Grid{p.grid()}, Warnings: p.warnings}
	if len(tables) > 1 {
		file.Grids[0].Sheet, file.sheets = p.name, func() []string { return names }
	} else if !p.marked {
		file.Grids = slices.Insert(split, slices.IndexFunc(split, func(g Grid) bool { return g.Format == Aligned }), file.Grids[0])
	}
	return file, p.checkWhole()
}

const export = "write the whole table to a file, as with write.csv in R, to_csv in pandas or export delimited in Stata"

// omission matches what R, tibbles and pandas print below a table that they cut short.
var omission = regexp.MustCompile(`^#.* [\d,]+ more rows?\b|^\[ reached .*omitted`)

// checkWhole refuses a table whose program left out rows, since each would move the ranks.
func (p *printout) checkWhole() error {
	for _, row := range p.rows {
		if isEllipsis(row.Cells) {
			return fmt.Errorf("row %d stands for rows that were not printed; %s", row.Number, export)
		}
	}
	for _, l := range p.after {
		if omission.MatchString(l.text) {
			return fmt.Errorf("row %d says that rows were not printed; %s", l.number, export)
		}
	}
	return nil
}

func isEllipsis(cells []Cell) bool {
	return !slices.ContainsFunc(cells, func(cell Cell) bool { return cell.Text != "" && !isDots(cell.Text) })
}

func isDots(word string) bool {
	return slices.Contains([]string{"..", "...", "…", "⋮", "·", "---"}, word)
}

// grid has the table, and the lines around it as rows of one cell, for the sake of a
// confidence level that they state.
func (p *printout) grid() Grid {
	rows := slices.Concat([]Row{p.header}, p.rows)
	if distinct := slices.Compact(slices.Clone(p.headings)); len(distinct) > 1 {
		addHeadings(rows, p.headings)
	}
	aside := func(lines []line) (rows []Row) {
		for _, l := range lines {
			rows = append(rows, Row{Number: l.number, Cells: []Cell{{Text: l.text}}, Gap: true})
		}
		return rows
	}
	const mostTitles = 20
	rows = slices.Concat(aside(p.before[max(0, len(p.before)-mostTitles):]), rows, aside(p.after))
	return Grid{Format: Printed, SizeHint: len(rows), Rows: func(yield func(Row, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}}
}

// addHeadings gives the header and each row its heading in last columns: one for each
// key of "Site = North, Year = 2:", or else one called heading.
func addHeadings(rows []Row, headings []string) {
	keys, _ := splitHeading(headings[0])
	for _, heading := range headings {
		if others, _ := splitHeading(heading); !slices.Equal(others, keys) {
			keys = nil
		}
	}
	for k := range rows {
		var added []Cell
		switch {
		case k == 0 && keys == nil:
			added = []Cell{{Text: "heading"}}
		case k == 0:
			added = keys
		case keys == nil:
			added = []Cell{{Text: strings.TrimSuffix(headings[k-1], ":")}}
		default:
			_, added = splitHeading(headings[k-1])
		}
		rows[k].Cells = slices.Concat(rows[k].Cells, added)
	}
}

func splitHeading(heading string) (keys, values []Cell) {
	for part := range strings.SplitSeq(strings.Trim(heading, "->: "), ", ") {
		key, value, found := strings.Cut(part, " = ")
		if !found {
			return nil, nil
		}
		keys, values = append(keys, Cell{Text: trim(key)}), append(values, Cell{Text: trim(value)})
	}
	return keys, values
}

// findPrintouts finds the tables of a log. Those in a row that have the same header are
// sections of one.
func findPrintouts(text string) (tables []*printout) {
	if len(text) > maxPrinted {
		return nil
	}
	lines := splitLines(text)
	var between []line
	patience := 8 * len(lines) // keeps the search linear
	for at := 0; at < len(lines); {
		p, length := cutPrintout(lines[at:])
		if p == nil {
			if patience -= length; patience < 0 {
				return nil
			}
			if !lines[at].isRule() {
				between = append(between, lines[at])
			}
			at++
			continue
		}
		at += length
		heading := ""
		if len(between) > 0 {
			heading = between[len(between)-1].text
		}
		for k := range p.headings {
			p.headings[k] = cmp.Or(p.headings[k], heading)
		}
		if last := len(tables) - 1; last >= 0 && (tables[last].join(p, between) || len(between) == 0 && tables[last].widen(p)) {
			between = nil
			continue
		} else if last >= 0 {
			tables[last].after = between
		}
		p.before, between = between, nil
		p.name = strings.Trim(heading, "$#:` ")
		if p.name == "" || len(p.name) > 40 || slices.ContainsFunc(tables, func(other *printout) bool { return other.name == p.name }) {
			p.name = "at row " + strconv.Itoa(p.header.Number)
		}
		if tables = append(tables, p); len(tables) == maxTables {
			return nil
		}
	}
	if len(tables) > 0 {
		tables[len(tables)-1].after = between
	}
	for _, p := range tables {
		p.tidy()
	}
	// One line under a header is too little to tell a table from prose.
	tables = slices.DeleteFunc(tables, func(p *printout) bool { return len(p.rows) < 2 })
	if slices.ContainsFunc(tables, (*printout).goesOn) {
		return nil
	}
	return tables
}

// goesOn reports whether a line below the table looks like one more of its rows, which
// must not pass for a note.
func (p *printout) goesOn() bool {
	return slices.ContainsFunc(p.after, func(l line) bool {
		return l.numbers >= max(2, p.first.numbers) && l.linesUp(p.first) && !l.isRemark()
	})
}

// join takes next as a section of p, if it has the same header, under a heading or under nothing.
func (p *printout) join(next *printout, between []line) bool {
	if len(between) > 1 && !strings.HasSuffix(between[len(between)-1].text, ":") || !slices.Equal(p.header.Cells, next.header.Cells) {
		return false
	}
	if len(between) == 0 {
		// A header that is repeated for a new page starts no section.
		for k := range next.headings {
			next.headings[k] = cmp.Or(next.headings[k], p.headings[len(p.headings)-1])
		}
	}
	p.rows, p.headings = append(p.rows, next.rows...), append(p.headings, next.headings...)
	p.marked = p.marked || next.marked || len(between) > 0
	return true
}

// widen takes next as more columns of p, if it has the same row names. That is how R
// prints a table that is wider than the console.
func (p *printout) widen(next *printout) bool {
	sameName := func(a, b Row) bool { return a.Cells[0] == b.Cells[0] }
	if p.header.Cells[0].Text != "" || !sameName(p.header, next.header) || !slices.EqualFunc(p.rows, next.rows, sameName) {
		return false
	}
	p.header.Cells, p.marked = append(p.header.Cells, next.header.Cells[1:]...), true
	for k, row := range next.rows {
		p.rows[k].Cells = append(p.rows[k].Cells, row.Cells[1:]...)
	}
	return true
}

// tidy drops the column of row numbers, and warns of what a tibble does not print.
func (p *printout) tidy() {
	counts := len(p.header.Cells) > 2 && (p.header.Cells[0].Text == "" || p.header.Cells[0].Text == "#")
	for k, row := range p.rows {
		position, err := strconv.Atoi(strings.TrimRight(row.Cells[0].Text, ":."))
		counts = counts && err == nil && position == k+1
	}
	if counts && p.marked {
		p.header.Cells = p.header.Cells[1:]
		for k := range p.rows {
			p.rows[k].Cells = p.rows[k].Cells[1:]
		}
	}
	if slices.ContainsFunc(p.before, func(l line) bool { return strings.Contains(l.text, "A tibble") }) {
		p.warnings = append(p.warnings, "a printed tibble may round to three significant digits and leave out columns; to keep all, write it with write.csv")
	}
	for _, row := range p.rows {
		if slices.ContainsFunc(row.Cells, func(cell Cell) bool { return strings.HasSuffix(cell.Text, "…") }) {
			p.warnings = append(p.warnings, fmt.Sprintf("a text was cut short in printing, as in row %d", row.Number))
			break
		}
	}
}
