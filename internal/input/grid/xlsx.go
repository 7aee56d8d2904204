package grid

import (
	"archive/zip"
	"errors"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rankspan/rankspan/internal/input/number"
)

// zippedWorkbook opens an .xlsx file.
func zippedWorkbook(data string) (sheets []sheet, err error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	err = guarded(func() error {
		// With equal limits excelize makes no temporary file, so there is nothing to close.
		book, err := excelize.OpenReader(strings.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
		if err != nil {
			return err
		}
		parts, err := sheetParts(book)
		for _, entry := range book.WorkBook.Sheets.Sheet {
			sheets = append(sheets, sheet{name: entry.Name, hidden: entry.State != "" && entry.State != "visible", open: func() (sheetContent, error) {
				found, err := audit(book, entry.Name, parts[entry.ID])
				return sheetContent{merged: found.merged, rows: func(yield func(Row) bool) error {
					if found.cells > maxSheetCells {
						return errTooManyCells
					}
					return zippedRows(book, entry.Name, yield)
				}}, err
			}})
		}
		return err
	})
	if err != nil {
		return nil, damaged(err)
	}
	return sheets, nil
}

// checkArchive refuses a zip file that is too large, no workbook, or damaged.
func checkArchive(data string) error {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	left, isWorkbook := uint64(MaxBytes), false
	for _, file := range archive.File {
		// archive/zip fails on a part that is longer than it declares.
		if file.UncompressedSize64 > left {
			return tooLarge("the unzipped workbook")
		}
		left -= file.UncompressedSize64
		name := strings.ToLower(file.Name)
		isWorkbook = isWorkbook || strings.Contains(name, "workbook") && strings.HasSuffix(name, ".xml")
	}
	if !isWorkbook {
		return errors.New("this zip file is not an .xlsx workbook; unzip an archive first, and save an .ods, .xlsb or Numbers file as .xlsx or CSV")
	}
	for _, file := range archive.File {
		part, err := file.Open()
		if err != nil {
			return damaged(err)
		}
		_, err = io.Copy(io.Discard, part)
		if err := errors.Join(err, part.Close()); err != nil {
			return damaged(err)
		}
	}
	return nil
}

// zippedRows streams a sheet twice, side by side: excelize gives a cell either as it
// is stored, with all its digits, or as it is shown, with its zeros and percent sign.
func zippedRows(book *excelize.File, name string, yield func(Row) bool) error {
	var stored, shown *excelize.Rows
	err := guarded(func() (err error) {
		if stored, err = book.Rows(name); err == nil && hasNumberFormats(book) {
			shown, err = book.Rows(name)
		}
		return err
	})
	var row Row
	for err == nil {
		var values, texts []string
		more := false
		err = guarded(func() (err error) {
			if more = stored.Next(); !more {
				return stored.Error()
			}
			row.Hidden = stored.GetRowOpts().Hidden
			values, err = stored.Columns(excelize.Options{RawCellValue: true})
			if texts = values; err == nil && shown != nil && shown.Next() {
				texts, err = shown.Columns()
			}
			return err
		})
		if err != nil {
			break
		}
		row.Number, row.Cells = row.Number+1, row.Cells[:0]
		for k, value := range values {
			text := ""
			if k < len(texts) {
				text = texts[k]
			}
			row.Cells = append(row.Cells, zippedCell(value, text))
		}
		if !more || !yield(row) {
			return nil
		}
	}
	return damaged(err)
}

func hasNumberFormats(book *excelize.File) bool {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return false
	}
	for _, style := range book.Styles.CellXfs.Xf {
		if style.NumFmtID != nil && *style.NumFmtID != 0 {
			return true
		}
	}
	return false
}

// zippedCell tells a number from a text by its spelling, which is all that excelize gives.
func zippedCell(stored, shown string) Cell {
	switch {
	case number.Stored(stored).Status == number.Text || strings.ContainsAny(stored, "xX_"):
		return Cell{Text: strings.ToValidUTF8(trim(stored), "\ufffd")}
	case stored == shown && number.Parse(stored).Value.Doubt != number.NoMark:
		// Nothing shows whether 1.234 is a number or a text that means 1234.
		return Cell{Text: shown}
	}
	return numberCell(stored, shown)
}
