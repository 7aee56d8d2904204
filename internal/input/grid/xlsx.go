package grid

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rankspan/rankspan/internal/input/number"
)

// maxSheetCells counts the empty cells before a filled one too. They take no room
// in the file, so the limit on bytes does not bound the time spent on them.
const maxSheetCells = 100_000_000

// workbook offers the chosen sheet, or else each visible one.
func workbook(data, choice string) (grids []Grid, err error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	var book *excelize.File
	var sheets, visible []string
	err = guarded(func() (err error) {
		// With equal limits excelize makes no temporary file, so there is nothing to close.
		book, err = excelize.OpenReader(strings.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
		if err != nil {
			return err
		}
		sheets = book.GetSheetList()
		for _, sheet := range book.WorkBook.Sheets.Sheet {
			if sheet.State == "" || sheet.State == "visible" {
				visible = append(visible, sheet.Name)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if choice != "" {
		at := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(trim(name), trim(choice)) })
		if position, err := strconv.Atoi(choice); at < 0 && err == nil {
			at = position - 1
		}
		if at < 0 || at >= len(sheets) {
			return nil, fmt.Errorf("--sheet: the workbook has no sheet %q; its sheets are %.60q", choice, sheets[:min(len(sheets), 50)])
		}
		visible = sheets[at : at+1]
	}
	if len(visible) == 0 {
		return nil, errors.New("the workbook has no visible sheet; choose one with --sheet")
	}
	for _, name := range visible {
		grids = append(grids, Grid{Format: Workbook, Sheet: name, Rows: func(yield func(Row, error) bool) {
			if err := sheetRows(book, name, yield); err != nil {
				yield(Row{}, err)
			}
		}})
	}
	return grids, nil
}

// checkArchive refuses a zip file that is too large, no workbook, or damaged.
// excelize would read a damaged sheet as far as it goes and call that the end.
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

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or incomplete: %.200q", err.Error())
}

// guarded runs a call into excelize, which can panic on a malformed part.
func guarded(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	if err := call(); err != nil {
		return damaged(err)
	}
	return nil
}

// sheetRows streams a sheet twice, side by side: excelize gives a cell either as it
// is stored, with all its digits, or as it is shown, with its zeros and percent sign.
func sheetRows(book *excelize.File, name string, yield func(Row, error) bool) error {
	var stored, shown *excelize.Rows
	err := guarded(func() (err error) {
		if stored, err = book.Rows(name); err == nil && hasNumberFormats(book) {
			shown, err = book.Rows(name)
		}
		return err
	})
	var row Row
	for total := 0; err == nil; {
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
		if err != nil || !more {
			break
		}
		if total += len(values); total > maxSheetCells {
			return fmt.Errorf("the sheet spans more than the limit of %d cells", maxSheetCells)
		}
		row.Number, row.Cells = row.Number+1, row.Cells[:0]
		for k, value := range values {
			text := ""
			if k < len(texts) {
				text = texts[k]
			}
			row.Cells = append(row.Cells, sheetCell(value, text))
		}
		blank := isBlank(row.Cells)
		if !blank && !yield(row, nil) {
			break
		}
		row.Gap = blank
	}
	return err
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

func sheetCell(stored, shown string) Cell {
	cell := Cell{Text: strings.ToValidUTF8(trim(shown), "\ufffd")}
	n := number.Stored(stored)
	switch {
	case n.Status == number.Text || strings.ContainsAny(stored, "xX_"):
		return Cell{Text: strings.ToValidUTF8(trim(stored), "\ufffd")}
	case stored == shown && number.Parse(stored).Value.Doubt != number.NoMark:
		// Nothing shows whether 1.234 is a number or a text that means 1234.
		return cell
	case stored != shown && isDateOrTruth(shown):
		return cell
	case strings.Contains(shown, "E+"):
		cell.Text = stored // a long code keeps its digits
	}
	cell.Stored = stored
	if n.HasValue && strings.Contains(shown, "%") && !n.Value.Percent {
		if scaled := 100 * n.Value.Value; showsAs(scaled, shown) {
			// Excel keeps 15 digits, and the rounding removes the product's error.
			cell.Stored = strconv.FormatFloat(scaled, 'g', 15, 64)
		}
		cell.Stored += "%"
	}
	return cell
}

// showsAs reports whether shown is value rounded, but for its sign. It tells a
// percent format from one that only appends the sign.
func showsAs(value float64, shown string) bool {
	figures := strings.Map(func(r rune) rune {
		if r == '.' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, shown)
	rounded, err := strconv.ParseFloat(figures, 64)
	_, decimals, _ := strings.Cut(figures, ".")
	return err != nil || math.Abs(math.Abs(value)-rounded) <= 0.51*math.Pow10(-len(decimals))+1e-12*rounded
}

// isDateOrTruth recognises cells whose stored number the user never meant, such as
// a 1.5 that the spreadsheet took for the first of May.
func isDateOrTruth(shown string) bool {
	for k := 1; k+1 < len(shown); k++ {
		if strings.IndexByte("-/:", shown[k]) >= 0 && '0' <= shown[k-1] && shown[k-1] <= '9' && isAlphanumeric(shown[k+1]) {
			return true
		}
	}
	for word := range strings.FieldsSeq("TRUE FALSE Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec") {
		if strings.Contains(shown, word) {
			return true
		}
	}
	return strings.Count(shown, ".") > 1
}
