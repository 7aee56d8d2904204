package grid

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/rankspan/rankspan/internal/input/grid/biff"
)

// legacyWorkbook opens an .xls file.
func legacyWorkbook(data string) ([]sheet, error) {
	var book *biff.Book
	err := guarded(func() (err error) {
		book, err = biff.Open(data)
		return err
	})
	for _, reason := range []error{biff.ErrPassword, biff.ErrOld} {
		if errors.Is(err, reason) {
			return nil, fmt.Errorf("%w; %s, with no password", reason, resave)
		}
	}
	if errors.Is(err, biff.ErrNoWorkbook) {
		return nil, fmt.Errorf("%w; copy its table into a spreadsheet or a CSV file", err)
	} else if err != nil {
		return nil, fmt.Errorf("%w; if it opens in a spreadsheet program, use Save As to write .xlsx or CSV", damaged(err))
	}
	var sheets []sheet
	for _, entry := range book.Sheets {
		sheets = append(sheets, sheet{name: entry.Name, hidden: entry.Hidden, open: func() (sheetContent, error) {
			content, err := book.Read(entry)
			var blocks []block
			for _, b := range content.Merged {
				blocks = append(blocks, block{top: int(b.Top) + 1, bottom: int(b.Bottom) + 1, left: int(b.Left)})
			}
			return sheetContent{merged: blocks, rows: func(yield func(Row) bool) error { return legacyRows(book, content, yield) }}, err
		}})
	}
	return sheets, nil
}

func legacyRows(book *biff.Book, content biff.Content, yield func(Row) bool) error {
	shower := numberShower{book: book, styles: map[biff.Format]int{}}
	var row Row
	for k, cell := range content.Cells {
		for len(row.Cells) < int(cell.Column) {
			row.Cells = append(row.Cells, Cell{})
		}
		next := Cell{Text: trim(cell.Text)}
		if cell.IsNumber {
			if err := guarded(func() (err error) {
				next, err = shower.cell(cell.Number, cell.Style)
				return err
			}); err != nil {
				return damaged(err)
			}
		}
		row.Cells = append(row.Cells, next)
		if k+1 == len(content.Cells) || content.Cells[k+1].Row != cell.Row {
			if row.Number, row.Hidden = int(cell.Row)+1, content.Hidden[cell.Row]; !yield(row) {
				break
			}
			row.Cells = row.Cells[:0]
		}
	}
	return nil
}

// numberShower shows the numbers of an .xls file as excelize shows those of an .xlsx
// file. excelize applies a format only to a cell, so each passes through a scratch one.
type numberShower struct {
	book    *biff.Book
	scratch *excelize.File
	styles  map[biff.Format]int
}

func (s *numberShower) cell(value float64, style uint16) (Cell, error) {
	if math.IsNaN(value) {
		return Cell{Text: "#NUM!"}, nil
	}
	stored := strconv.FormatFloat(value, 'f', -1, 64)
	if len(stored) > 24 {
		stored = strconv.FormatFloat(value, 'E', -1, 64)
	}
	format := s.book.Format(style)
	if format.ID == 0 || format.Code == "General" {
		return Cell{Text: stored, Stored: stored}, nil
	}
	shown, err := s.show(stored, format)
	return numberCell(stored, shown), err
}

func (s *numberShower) show(stored string, format biff.Format) (string, error) {
	const sheet, cell = "Sheet1", "A1"
	if s.scratch == nil {
		s.scratch = excelize.NewFile()
		if err := s.scratch.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &s.book.Date1904}); err != nil {
			return "", err
		}
	}
	id, known := s.styles[format]
	if !known {
		style := excelize.Style{NumFmt: int(format.ID)}
		if format.Code != "" {
			style = excelize.Style{CustomNumFmt: &format.Code}
		}
		var err error
		if id, err = s.scratch.NewStyle(&style); err != nil {
			return "", err
		}
		s.styles[format] = id
	}
	if err := errors.Join(s.scratch.SetCellDefault(sheet, cell, stored), s.scratch.SetCellStyle(sheet, cell, cell, id)); err != nil {
		return "", err
	}
	return s.scratch.GetCellValue(sheet, cell)
}
