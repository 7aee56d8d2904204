package table

import (
	"math"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/number"
)

// The layout is judged from the first rows alone.
const (
	sampleRows  = 200
	sampleCells = 200_000
)

// Parse reads a cell as a number.
func Parse(cell grid.Cell) number.Cell {
	if cell.Stored != "" {
		return number.Stored(cell.Stored)
	}
	return number.Parse(cell.Text)
}

// CellAt is empty beyond the end of a row.
func CellAt(cells []grid.Cell, at int) grid.Cell {
	if at < len(cells) {
		return cells[at]
	}
	return grid.Cell{}
}

// extent is the number of cells up to the last one that is filled.
func extent(cells []grid.Cell) int {
	end := len(cells)
	for end > 0 && cells[end-1] == (grid.Cell{}) {
		end--
	}
	return end
}

// Sampled is one of the first rows, with counts of what its cells hold.
type Sampled struct {
	grid.Row
	Filled, Numbers int
	years           int
	absent          int // cells such as NA
}

// takeSample copies the first rows from row number from on.
func takeSample(g grid.Grid, from int) (rows []Sampled, err error) {
	cells := 0
	for row, err := range g.Rows {
		if err != nil {
			return rows, err
		}
		if row.Number < from {
			continue
		}
		row.Cells = slices.Clone(row.Cells)
		rows = append(rows, count(row))
		if cells += len(row.Cells); len(rows) == sampleRows || cells > sampleCells {
			break
		}
	}
	return rows, nil
}

func count(row grid.Row) Sampled {
	s := Sampled{Row: row}
	for at, cell := range row.Cells {
		if cell == (grid.Cell{}) {
			continue
		}
		s.Filled++
		switch c := Parse(cell); {
		case c.Status == number.Valid:
			s.Numbers++
			if isYear(cell) {
				s.years++
			}
		// In the first column, 5 mg is more often a name.
		case c.Status == number.Text && isQuantity(cell.Text) && (at > 0 || number.IsFraction(cell.Text)):
			s.Numbers++
		// A lone n or x is more often a label.
		case c.Status == number.Missing && len(cell.Text) > 1:
			s.absent++
		}
	}
	return s
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

// usualWidth is the commonest extent of the rows that have numbers, or else of all rows.
func usualWidth(rows []Sampled) int {
	withNumbers := slices.ContainsFunc(rows, func(row Sampled) bool { return row.Numbers > 0 })
	counts, width := map[int]int{}, 0
	for _, row := range rows {
		if size := extent(row.Cells); row.Numbers > 0 || !withNumbers {
			if counts[size]++; counts[size] > counts[width] || counts[size] == counts[width] && size > width {
				width = size
			}
		}
	}
	return width
}

func isYear(cell grid.Cell) bool {
	if len(cell.Text) != 4 {
		return false
	}
	x := Parse(cell).Value.Value
	return isWhole(x) && 1900 <= x && x <= 2100
}

// isQuantity recognises events out of trials, and a number with a usual unit or with decimals and any.
func isQuantity(text string) bool {
	m, ok := number.ParseMeasured(text)
	return ok && (number.IsUnit(m.Unit) || strings.ContainsAny(text, ".,")) || number.IsFraction(text)
}
