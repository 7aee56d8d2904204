package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

const ranksSheet = "Ranks"

// workbook is an Excel file and its styles.
type workbook struct {
	*excelize.File
	bold, warning, wrapped int
}

// FitsXLSX refuses more units than a sheet has rows for.
func FitsXLSX(units int) error {
	if most := excelize.TotalRows - 1; units > most {
		return fault.Invalidf("a sheet of a workbook holds at most %s units, and there are %s: write CSV", text.Count(most), text.Count(units))
	}
	return nil
}

// XLSX writes a workbook. Its first sheet has the columns of CSV, by rank, and its second the notes.
// Users' text goes into cells of text, which no spreadsheet runs.
func XLSX(w io.Writer, d *view.Document) (err error) {
	if err := FitsXLSX(d.Len()); err != nil {
		return err
	}
	b := workbook{File: excelize.NewFile()}
	defer func() { err = errors.Join(err, b.Close()) }()
	style := func(s excelize.Style) int {
		id, styleErr := b.NewStyle(&s)
		err = cmp.Or(err, styleErr)
		return id
	}
	wrap := &excelize.Alignment{WrapText: true, Vertical: "top"}
	b.bold = style(excelize.Style{Font: &excelize.Font{Bold: true}})
	b.warning = style(excelize.Style{Font: &excelize.Font{Bold: true, Color: "B02020"}, Alignment: wrap})
	b.wrapped = style(excelize.Style{Alignment: wrap})
	err = cmp.Or(err,
		b.SetSheetName(b.GetSheetName(0), ranksSheet),
		b.SetDocProps(&excelize.DocProperties{Title: d.Heading(), Creator: "rankspan"}),
		b.addNotes(d), b.addRanks(d))
	if err != nil {
		return err
	}
	return b.Write(w)
}

// addRanks streams its sheet. No other may be streamed: excelize stores such sheets in no fixed order.
func (b workbook) addRanks(d *view.Document) error {
	sheet, err := b.NewStreamWriter(ranksSheet)
	if err != nil {
		return err
	}
	var cells []any // as excelize takes them
	widths := xlsxWidths(d)
	for k, f := range fields(d, d.Rankings[0]) {
		cells = append(cells, excelize.Cell{StyleID: b.bold, Value: f.name})
		err = cmp.Or(err, sheet.SetColWidth(k+1, k+1, float64(max(widths[k], len(f.name), 8)+2)))
	}
	err = cmp.Or(err, sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}), sheet.SetRow("A1", cells))
	line := 1
	for _, r := range d.Rankings {
		all := fields(d, r)
		for _, row := range r.ByRank() {
			for k, f := range all {
				cell := excelize.Cell{}
				switch {
				case f.words != nil:
					words := f.words(row)
					cell.Value, err = words, cmp.Or(err, fitsCell(words))
				case f.reals != nil:
					cell.Value = f.reals[row]
				default:
					cell.Value = f.integers[row]
				}
				if r.Highlighted(row) {
					cell.StyleID = b.bold
				}
				cells[k] = cell
			}
			line++
			if err = cmp.Or(err, sheet.SetRow(fmt.Sprint("A", line), cells)); err != nil {
				return err
			}
		}
	}
	return sheet.Flush()
}

// xlsxWidths is the room that each column's words need.
func xlsxWidths(d *view.Document) []int {
	widths := make([]int, len(fields(d, d.Rankings[0])))
	for _, r := range d.Rankings {
		for k, f := range fields(d, r) {
			for row := 0; f.words != nil && row < r.Len(); row++ {
				widths[k] = max(widths[k], min(text.Width(f.words(row)), widestName))
			}
		}
	}
	return widths
}

// fitsCell refuses a text that excelize would cut in silence.
func fitsCell(s string) error {
	if len(s) > excelize.TotalCellChars && len(utf16.Encode([]rune(s))) > excelize.TotalCellChars {
		return fault.Invalidf("a cell of a workbook holds at most %s characters, and %.20q... has more: write CSV", text.Count(excelize.TotalCellChars), s)
	}
	return nil
}

// addNotes names its sheet so that a warning shows from the first one.
func (b workbook) addNotes(d *view.Document) error {
	lines := view.Notes{{Topic: "Title", Text: d.Heading()}}
	if d.Title != "" {
		lines = append(lines, view.Note{Topic: "Intervals", Text: d.Claim()})
	}
	all := d.Notes()
	for _, r := range d.Rankings {
		all = append(all, r.LabelledNotes()...)
	}
	all = append(all, d.Credit())
	name := "Notes"
	if len(all.Warnings()) > 0 {
		name = "Warnings and notes"
	}
	_, err := b.NewSheet(name)
	err = cmp.Or(err, b.SetColWidth(name, "A", "A", 14), b.SetColWidth(name, "B", "B", 110))
	for k, note := range append(append(lines, all.Warnings()...), all.Others()...) {
		topic, body, style := fmt.Sprint("A", k+1), fmt.Sprint("B", k+1), b.wrapped
		if note.Weight == view.Warning {
			note.Topic, style = "Warning", b.warning
		}
		err = cmp.Or(err, b.SetCellStr(name, topic, note.Topic), b.SetCellStr(name, body, note.ForReader()), b.SetCellStyle(name, topic, body, style))
	}
	return err
}
