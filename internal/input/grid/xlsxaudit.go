package grid

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// findings are what an audit learns of a sound sheet.
type findings struct {
	merged []block
	cells  int // as maxSheetCells counts them
}

// audit reads a sheet's XML to its end, for the faults that excelize passes over. It
// takes an XML error for the end of the sheet, drops a cell whose text or style it
// cannot find, and misplaces cells and rows that are out of order.
func audit(book *excelize.File, name, part string) (findings, error) {
	decoder, err := partDecoder(book, part)
	if err != nil {
		return findings{}, err
	}
	a := auditor{lastText: -1}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if start, ok := token.(xml.StartElement); ok {
			err = a.take(decoder, &start)
		}
		if err != nil {
			return findings{}, fmt.Errorf("at row %d: %w", max(a.row, 1), err)
		}
	}
	if !a.started {
		return findings{}, errors.New("its part is empty")
	}
	if a.lastText >= 0 {
		err = guarded(func() error { return checkTexts(book, name, a.lastText) })
	}
	return a.findings, err
}

// checkTexts makes sure that the workbook's shared texts reach to the last that a sheet uses.
func checkTexts(book *excelize.File, name string, last int) error {
	// excelize loads the texts with the first row that it reads.
	rows, err := book.Rows(name)
	for err == nil && book.SharedStrings == nil && rows.Next() {
		_, err = rows.Columns()
	}
	if err == nil && (book.SharedStrings == nil || last >= len(book.SharedStrings.SI)) {
		return errors.New("the text of a cell is missing")
	}
	return err
}

type auditor struct {
	findings
	started     bool
	row, column int // of the last cell, from 1
	filled      int // the row's last column with a value
	isShared    bool
	lastText    int // the largest index of a shared text
}

func (a *auditor) take(decoder *xml.Decoder, start *xml.StartElement) error {
	a.started = true
	switch start.Name.Local {
	case "row":
		return a.takeRow(attribute(start, "r"))
	case "c":
		a.isShared = attribute(start, "t") == "s"
		if style := attribute(start, "s"); style != "" {
			if _, err := strconv.Atoi(style); err != nil {
				return fmt.Errorf("a cell has the style %s", style)
			}
		}
		return a.takeCell(attribute(start, "r"))
	case "v", "is":
		a.cells, a.filled = a.cells+a.column-a.filled, a.column
		if a.isShared {
			return a.takeText(decoder)
		}
	case "mergeCell":
		first, last, _ := strings.Cut(attribute(start, "ref"), ":")
		left, top, firstErr := excelize.CellNameToCoordinates(first)
		if _, bottom, lastErr := excelize.CellNameToCoordinates(last); firstErr == nil && lastErr == nil {
			a.merged = append(a.merged, block{top: top, bottom: bottom, left: left - 1})
		}
	}
	return nil
}

func (a *auditor) takeRow(label string) error {
	number := a.row + 1
	if label != "" {
		var err error
		if number, err = strconv.Atoi(label); err != nil || number <= a.row {
			return fmt.Errorf("the next row is numbered %s", label)
		}
	}
	a.row, a.column, a.filled = number, 0, 0
	return nil
}

func (a *auditor) takeCell(name string) error {
	if name == "" {
		a.column++
		return nil
	}
	column, row, err := excelize.CellNameToCoordinates(name)
	if err == nil && (row != a.row || column <= a.filled) {
		return fmt.Errorf("cell %s is out of place", name)
	}
	a.column = column
	return err
}

func (a *auditor) takeText(decoder *xml.Decoder) error {
	token, err := decoder.Token()
	if digits, ok := token.(xml.CharData); ok {
		at, err := strconv.Atoi(string(bytes.TrimSpace(digits)))
		if err != nil || at < 0 {
			return errors.New("the text of a cell is missing")
		}
		a.lastText = max(a.lastText, at)
	}
	return err
}

func attribute(start *xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func partDecoder(book *excelize.File, part string) (*xml.Decoder, error) {
	stored, _ := book.Pkg.Load(part)
	data, ok := stored.([]byte)
	if !ok {
		return nil, errors.New("a part is missing")
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = book.CharsetReader
	return decoder, nil
}

// relationship leads from one part of a workbook to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// sheetParts gives the names of the parts that the workbook refers to, by their ids.
func sheetParts(book *excelize.File) (map[string]string, error) {
	top, err := relationships(book, "")
	for _, main := range top {
		if strings.HasSuffix(main.Type, "/officeDocument") {
			all, err := relationships(book, main.Target)
			parts := map[string]string{}
			for _, r := range all {
				parts[r.ID] = r.Target
			}
			return parts, err
		}
	}
	return nil, errors.Join(err, errors.New("it has no list of sheets"))
}

// relationships lists those of a part, or of the package for "", with whole targets.
func relationships(book *excelize.File, part string) ([]relationship, error) {
	folder, name := path.Split(part)
	decoder, err := partDecoder(book, folder+"_rels/"+name+".rels")
	if err != nil {
		return nil, err
	}
	var list struct {
		All []relationship `xml:"Relationship"`
	}
	err = decoder.Decode(&list)
	for k, r := range list.All {
		target := strings.ReplaceAll(r.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join("/", folder, target)
		}
		list.All[k].Target = path.Clean(target)[1:]
	}
	return list.All, err
}
