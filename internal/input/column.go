package input

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
)

// column is a column of the table, with counts of what its first cells hold.
type column struct {
	heading.Heading
	at    int
	label string
	parts []string // the label, by header row

	values, texts int
	spreads       [number.Limits + 1]int // by spelling
	compounds     int                    // a value and a spread in one cell
	fractions     int                    // values that are not whole
}

func (c *column) String() string {
	if c.label == "" {
		return strconv.Itoa(c.at + 1)
	}
	return quote(c.label)
}

func (c *column) spreadCount() int {
	return c.spreads[number.PlusMinus] + c.spreads[number.Bracketed] + c.spreads[number.Offsets] + c.spreads[number.Limits]
}

func (c *column) hasValues() bool  { return c.values > 0 && c.values >= c.texts }
func (c *column) hasNumbers() bool { return c.hasValues() || c.spreadCount() > c.texts }
func (c *column) isCompound() bool { return c.hasValues() && 2*c.compounds >= c.values }

// isExact reports whether the label has a role and says nothing more.
func (c *column) isExact() bool { return c.Role != heading.Unknown && c.Topic == "" }

// survey counts what the columns hold.
func (l *layout) survey() {
	for _, row := range l.body {
		// A note below the table is no evidence about its columns.
		if row.numbers == 0 && l.solid > 0 {
			continue
		}
		for at, cell := range row.Cells[:min(len(row.Cells), len(l.columns))] {
			c, parsed := l.columns[at], parse(cell)
			c.spreads[parsed.Spread]++
			if parsed.Status == number.Text {
				c.texts++
			}
			if !parsed.HasValue {
				continue
			}
			c.values++
			if parsed.Spread != number.NoSpread {
				c.compounds++
			}
			if !isWhole(parsed.Value.Under(number.Point)) {
				c.fractions++
			}
		}
	}
}

// classify corrects the roles of the labels whose meaning depends on the others.
func (l *layout) classify() {
	sampled, grouped := l.hasLabel("Rhat") || l.hasLabel("n_eff"), l.hasLabel("group")
	for _, c := range l.columns {
		switch {
		// A sampler's se_mean is its Monte Carlo error, far below the estimate's own.
		case sameLabel(c.label, "se_mean") && sampled, sameLabel(c.label, "Naive SE"), sameLabel(c.label, "Time-series SE"):
			c.Role = heading.Aside
		// A tidy table of random effects names the factor under "group".
		case sameLabel(c.label, "level") && grouped:
			c.Role = heading.Name
		}
	}
}

func (l *layout) hasLabel(label string) bool {
	return slices.ContainsFunc(l.columns, func(c *column) bool { return sameLabel(c.label, label) })
}

// distinct counts a column's different cells among the first rows.
func (l *layout) distinct(c *column) int {
	seen := map[string]bool{"": true}
	for _, row := range l.body {
		seen[cellAt(row.Cells, c.at).Text] = true
	}
	return len(seen) - 1
}

// isIndex reports whether a column could number the rows.
func (l *layout) isIndex(c *column) bool {
	return c.at == 0 && c.fractions == 0 && l.distinct(c) >= c.values
}

func (l *layout) filter(keep func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool { return !keep(c) })
}

// find gives the column that a flag names, or nil if the flag is not given.
func (l *layout) find(flag, label string) (*column, error) {
	if label == "" {
		return nil, nil
	}
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return c.label == label && l.labelled },
		func(c *column) bool { return sameLabel(c.label, label) && (l.labelled || !isPosition(label)) },
		func(c *column) bool { return strconv.Itoa(c.at+1) == label },
		func(c *column) bool {
			return slices.ContainsFunc(c.parts, func(part string) bool { return sameLabel(part, label) })
		},
	} {
		found := l.filter(matches)
		// A group's label stands for the group's estimate.
		if estimates := slices.DeleteFunc(slices.Clone(found), func(c *column) bool { return c.Role != heading.Estimate }); flag == "--estimate" && len(estimates) > 0 {
			found = estimates
		}
		if len(found) > 0 {
			return l.single(found, flag+" "+quote(label), flag)
		}
	}
	return nil, fmt.Errorf("%s: there is no column %s; %s", flag, quote(label), l.listing())
}

func isPosition(label string) bool {
	_, err := strconv.Atoi(label)
	return err == nil
}

// single gives the one column among those that fit. Copies of a column count as one.
func (l *layout) single(fitting []*column, what, flag string) (*column, error) {
	if len(fitting) == 1 || l.areCopies(fitting) {
		return fitting[0], nil
	}
	return nil, fmt.Errorf("several columns fit %s: %s; choose one with %s, by its label or its number", what, numbered(fitting), flag)
}

// areCopies reports whether columns agree in every row.
func (l *layout) areCopies(columns []*column) bool {
	for row, err := range l.grid.Rows {
		if err != nil {
			break // reading the rows will report it
		}
		cells, err := l.fit(row)
		if err != nil || row.Number < l.start {
			continue
		}
		for _, c := range columns[1:] {
			if cellAt(cells, c.at) != cellAt(cells, columns[0].at) {
				return false
			}
		}
	}
	return true
}

func (l *layout) listing() string {
	if !l.labelled {
		return fmt.Sprintf("the table has %s and no labels, so give their numbers", plural(len(l.columns), "column"))
	}
	return "the columns are " + numbered(l.columns)
}

func numbered(columns []*column) string {
	return listSome(len(columns), 20, func(k int) string {
		return fmt.Sprintf("%d %s", columns[k].at+1, quote(columns[k].label))
	})
}
