package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
)

// familiar is the score from which a row is surely a header.
const familiar = 2

// familiarity scores a row as a header: a point each for labels of a name, an
// estimate and an uncertainty, and for the kind's usual ones, and two for each column that a flag names. If exact
// is set, labels count only when they have no other words.
func (c Clues) familiarity(cells []grid.Cell, exact bool) int {
	var name, estimate, uncertainty, usual int
	for _, cell := range cells {
		if Parse(cell).Status == number.Valid {
			continue
		}
		switch h := heading.Parse(cell.Text); {
		case c.Usual != nil && c.Usual(cell.Text):
			usual++
		case exact && h.Topic != "":
		case h.Role == heading.Name || h.Role == heading.Code:
			name = 1
		case h.Role == heading.Estimate || h.Role == heading.Events:
			estimate = 1
		case h.Role.IsUncertainty():
			uncertainty = 1
		}
	}
	score := name + estimate + uncertainty + min(usual, 3)
	for _, label := range c.Flagged {
		if at, err := strconv.Atoi(label); err == nil && at <= len(cells) {
			continue
		}
		if slices.ContainsFunc(cells, func(cell grid.Cell) bool { return SameLabel(cell.Text, label) }) {
			score += familiar
		}
	}
	return score
}

// SameLabel compares labels in any case and spacing.
func SameLabel(a, b string) bool {
	return strings.EqualFold(strings.Join(strings.Fields(a), " "), strings.Join(strings.Fields(b), " "))
}

// findHeader gives the position of the main header row among the first rows, or -1,
// and that of the first row that looks like data.
func (t *Table) findHeader(rows []Sampled) (header, data int) {
	c, width, need := t.clues, usualWidth(rows), 1
	if slices.ContainsFunc(rows, func(row Sampled) bool { return row.Numbers >= 2 && 2*extent(row.Cells) > width }) {
		need = 2
	}
	isData := func(row Sampled) bool { return row.Numbers >= need && 2*extent(row.Cells) > width }
	if data = slices.IndexFunc(rows, isData); data < 0 {
		data = len(rows)
	}
	header, best := -1, 0
	if t.options.NoHeader {
		return header, data
	}
	for k, row := range rows[:data] {
		score := c.familiarity(row.Cells, false)
		// One label such as "missing" does not make a row of many labels a unit.
		lacking := row.absent > 0 && (data == len(rows) || 2*row.absent >= rows[data].Numbers || score == 0)
		if (row.Numbers > row.years || lacking) && c.familiarity(row.Cells, true) < familiar {
			continue
		}
		// A title is narrower than the table, but for R's header, which omits one label.
		spans := extent(row.Cells) >= width-1 && (row.Filled >= 2 || width == 1 || extent(row.Cells) > 1 ||
			k+1 == data && c.familiarity(row.Cells, true) > 0)
		if !spans && score < familiar {
			continue
		}
		if score < familiar {
			score = 0
		}
		// Among familiar rows the first is the header, and the rest continue it or are data.
		fuller := header >= 0 && score == best && row.Gap && row.Filled >= rows[header].Filled
		if header < 0 || score > best || best == 0 && !c.Textual || fuller {
			header, best = k, score
		}
	}
	if best > 0 || data == len(rows) {
		return header, data
	}
	if c.hasNumberLabels(rows[data:]) {
		return data, data + 1
	}
	// Export details such as "Rows,24" may look like data.
	for k := data + 1; k+1 < len(rows); k++ {
		if rows[k].Numbers == 0 && isData(rows[k+1]) && c.familiarity(rows[k].Cells, true) >= familiar {
			return k, k + 1
		}
	}
	return header, data
}

// hasNumberLabels reports whether the first row is a header in spite of its numbers:
// years, the 0,1,2 of pandas, or the "2.5 %" of R.
func (c Clues) hasNumberLabels(rows []Sampled) bool {
	row := rows[0]
	if len(rows) < 2 {
		return false
	}
	if c.NumberLabels != nil && c.NumberLabels(row.Cells) {
		return true
	}
	known, corner := c.familiarity(row.Cells, true), row.Cells[0].Text == ""
	if known >= familiar || isYearRow(rows) && (corner || known > 0 || row.years > 2 || strings.Contains(row.Cells[0].Text, `\`)) {
		return true
	}
	hasRole := func(role heading.Role) bool {
		return slices.ContainsFunc(row.Cells, func(cell grid.Cell) bool {
			return heading.Parse(cell.Text).Role == role && (known > 0 || strings.Contains(cell.Text, "%"))
		})
	}
	if hasRole(heading.Lower) && hasRole(heading.Upper) && (corner || known > 0 || len(row.Cells) < len(rows[1].Cells)) {
		return true
	}
	labels := row.Cells
	if corner {
		labels = labels[1:]
	}
	for k, cell := range labels {
		if cell.Text != strconv.Itoa(k) {
			return false
		}
	}
	return corner || Parse(rows[1].Cells[0]).Status == number.Text
}

// isYearRow reports whether the numbers of the first row are years, and those of the next are not.
func isYearRow(rows []Sampled) bool {
	return len(rows) > 1 && rows[0].years > 0 && rows[0].years == rows[0].Numbers && (rows[1].Numbers == 0 || rows[1].years < rows[1].Numbers)
}

// continuesHeader reports whether rows[0], which is right below a header, holds more
// labels or units of measure. A unit with text for its numbers does not: it has a name.
func (c Clues) continuesHeader(header []grid.Cell, rows []Sampled) bool {
	row := rows[0]
	// A year alone on the left labels the block below it.
	if row.Gap || c.data(row) > 0 && (!isYearRow(rows) || extent(row.Cells) == 1) {
		return false
	}
	isCensus := func(cell grid.Cell) bool { return heading.Parse(cell.Text).Census }
	if row.Numbers == 0 && (c.familiarity(row.Cells, true) >= familiar || slices.ContainsFunc(row.Cells, isCensus) || restates(header, row.Cells)) {
		return true
	}
	var data []grid.Cell
	if at := slices.IndexFunc(rows[1:], func(row Sampled) bool { return row.Numbers > 0 }); at >= 0 {
		data = rows[1+at].Cells
	}
	var labels, measures, unnamed bool
	for k, cell := range row.Cells {
		h, overText := heading.Parse(cell.Text), Parse(CellAt(data, k)).Status == number.Text
		switch {
		case cell.Text == "":
			unnamed = unnamed || overText
		case k == 0 && row.Filled == 1 && header[0].Text == "" && h.Role == heading.Name && h.Topic == "":
			return true // the name of a pandas index
		case isMeasure(cell.Text):
			measures = true
		case overText:
			return false
		case cell.Text == "-" || Parse(cell).Status != number.Missing:
			labels = true
		}
	}
	return unnamed && labels || measures && !labels
}

// restates reports whether a row names an estimate and its uncertainty again, as a
// row of variable codes does.
func restates(header, cells []grid.Cell) bool {
	var estimate, uncertainty bool
	for k, cell := range cells {
		if role := heading.Parse(cell.Text).Role; role == heading.Parse(CellAt(header, k).Text).Role {
			estimate, uncertainty = estimate || role == heading.Estimate, uncertainty || role.IsUncertainty()
		}
	}
	return estimate && uncertainty
}

// isMeasure recognises a unit of measure: %, (years) or [kg].
func isMeasure(text string) bool {
	bracketed := strings.ContainsAny(text[:1], "([") && strings.ContainsAny(text[len(text)-1:], ")]")
	return text == "%" || strings.HasPrefix(text, "per ") || bracketed && Parse(grid.Cell{Text: text}).Status == number.Text
}

// groupsLabels reports whether a row above a header belongs to it, because the
// header's own labels repeat, or are lacking where the row has one.
func (t *Table) groupsLabels(above Sampled, header []grid.Cell) bool {
	// A title is one cell, or as many as its commas make.
	if above.Filled < 2 || above.Cells[0].Text != "" && len(above.Cells) < extent(header) && t.Grid.Format != grid.Workbook {
		return false
	}
	seen := map[string]bool{}
	for k, cell := range header[:extent(header)] {
		if cell.Text != "" && seen[cell.Text] || cell.Text == "" && CellAt(above.Cells, k).Text != "" {
			return true
		}
		seen[cell.Text] = true
	}
	return false
}

// stack makes columns of a header of one or more rows. A label that spans several
// Columns is written only over the first of them.
func stack(header [][]grid.Cell) []*Column {
	width := 0
	for _, cells := range header {
		width = max(width, extent(cells))
	}
	columns := make([]*Column, width)
	spanning := make([]string, len(header))
	for at := range columns {
		c := &Column{At: at}
		var lowest string
		for _, cells := range header {
			lowest = cmp.Or(CellAt(cells, at).Text, lowest)
		}
		for k, cells := range header {
			if text := CellAt(cells, at).Text; text != "" || k == len(header)-1 || lowest == "" {
				spanning[k] = text
				clear(spanning[k+1:])
			}
			if text := spanning[k]; text != "" && text != "-" && !slices.Contains(c.Parts, text) {
				c.Parts = append(c.Parts, text)
			}
		}
		c.Label = strings.Join(c.Parts, " ")
		c.Heading = heading.Parse(c.Label)
		for _, part := range c.Parts {
			// The Census's code and its label each say all.
			if h := heading.Parse(part); h.Census {
				c.Heading, c.Label = h, part
				break
			}
		}
		columns[at] = c
	}
	return columns
}

// data counts the cells of a row that look like data.
func (c Clues) data(row Sampled) int {
	if c.Textual && row.Filled > 1 {
		return row.Filled
	}
	return row.Numbers
}
