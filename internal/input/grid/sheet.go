package grid

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxSheetCells counts each row up to its last filled cell. The empty cells before
// that take no room in the file, so the limit on bytes does not bound the time spent on them.
const maxSheetCells = 100_000_000

var (
	errTooManyCells = fmt.Errorf("the sheet has more than the limit of %d cells, counting each row up to its last filled cell", maxSheetCells)
	errOneTable     = errors.New("--sheet applies only to a workbook, or to JSON or a console log that holds several tables")
)

// sheet is a sheet of a workbook in either format.
type sheet struct {
	name   string
	hidden bool
	open   func() (sheetContent, error) // fails if the sheet is damaged
}

type sheetContent struct {
	merged []block
	rows   func(yield func(Row) bool) error // in order; a row may be blank
}

// workbook offers the chosen sheet, or else each visible one. All of those must be
// sound, as the table that the user means could be on any.
func workbook(open func(data string) ([]sheet, error), data, choice string) (File, error) {
	sheets, err := open(data)
	if err != nil {
		return File{}, err
	}
	var names []string
	for _, s := range sheets {
		names = append(names, s.name)
	}
	offered := slices.DeleteFunc(slices.Clone(sheets), func(s sheet) bool { return s.hidden })
	if choice != "" {
		at := findSheet(names, choice)
		if at < 0 {
			return File{}, fmt.Errorf("--sheet: the workbook has no sheet %q; its sheets are %s", choice, listSheets(names))
		}
		offered = sheets[at : at+1]
	}
	if len(offered) == 0 {
		return File{}, errors.New("the workbook has no visible sheet; choose one with --sheet")
	}
	file := File{sheets: func() []string { return names }}
	for _, s := range offered {
		content, err := s.open()
		if err != nil {
			advice := "export it again"
			if len(offered) > 1 {
				advice += ", or choose another sheet with --sheet"
			}
			return File{}, fmt.Errorf("sheet %.60q: %w; %s", s.name, damaged(err), advice)
		}
		file.Grids = append(file.Grids, Grid{Format: Workbook, Sheet: s.name, Rows: content.filledRows})
	}
	return file, nil
}

func (c sheetContent) filledRows(yield func(Row, error) bool) {
	blocks, last := newBlockSweep(c.merged), 0
	err := c.rows(func(row Row) bool {
		if isBlank(row.Cells) {
			return true
		}
		row.Gap, last = row.Number > last+1, row.Number
		row.merged = blocks.covering(row)
		return yield(row, nil)
	})
	if err != nil {
		yield(Row{}, err)
	}
}

// findSheet is the position of the sheet that a name or a number from 1 chooses, or -1.
func findSheet(names []string, choice string) int {
	at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(trim(name), trim(choice)) })
	if position, err := strconv.Atoi(choice); at < 0 && err == nil && 1 <= position && position <= len(names) {
		return position - 1
	}
	return at
}

// findTable is findSheet for the tables of a text. One step of a dotted path serves
// as a name, if no other table has it.
func findTable(names []string, choice string) (int, error) {
	if len(names) == 0 {
		return 0, errOneTable
	}
	if at := findSheet(names, choice); at >= 0 {
		return at, nil
	}
	var fitting []int
	for k, name := range names {
		if strings.Contains("."+strings.ToLower(name)+".", "."+strings.ToLower(trim(choice))+".") {
			fitting = append(fitting, k)
		}
	}
	if len(fitting) != 1 {
		return 0, fmt.Errorf("--sheet: %q does not name one table; the tables are %s", choice, listSheets(names))
	}
	return fitting[0], nil
}

func severalTables(names []string) error {
	return fmt.Errorf("the file holds several tables, %s; --sheet chooses one, by its name or its number", listSheets(names))
}

func listSheets(names []string) string { return fmt.Sprintf("%.100q", names[:min(len(names), 50)]) }

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or incomplete: %.200q", err.Error())
}

// guarded runs a call into a library that can panic on a malformed file.
func guarded(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return call()
}
