package biff

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxColumns is the width of a sheet.
const maxColumns = 256

// Cell is a cell with something in it. Rows and columns count from 0.
type Cell struct {
	Row, Column, Style uint16
	IsNumber           bool
	Number             float64
	Text               string // also TRUE, FALSE or an error such as #N/A
}

// Block is merged cells, with both of its ends.
type Block struct{ Top, Bottom, Left, Right uint16 }

// Content is what a sheet holds. A formula gives its last saved value.
type Content struct {
	Cells  []Cell // by row, and then by column
	Merged []Block
	Hidden map[uint16]bool // by row
}

// Read reads a sheet.
func (b *Book) Read(sheet Sheet) (Content, error) {
	if int64(sheet.offset) > int64(len(b.stream)) {
		return Content{}, errors.New("it lies beyond the end of the file")
	}
	s := sheetReader{Content: Content{Hidden: map[uint16]bool{}}, texts: b.texts}
	if err := substream(b.stream[sheet.offset:], s.take); err != nil {
		return Content{}, err
	}
	if s.pending != nil {
		return Content{}, errLostText
	}
	place := func(a, b Cell) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column)) }
	// Of two records for one cell, Excel shows the later.
	slices.Reverse(s.Cells)
	slices.SortStableFunc(s.Cells, place)
	s.Cells = slices.CompactFunc(s.Cells, func(a, b Cell) bool { return place(a, b) == 0 })
	for _, cell := range s.Cells {
		if cell.Column >= maxColumns {
			return Content{}, fmt.Errorf("row %d has a cell beyond the last column", int(cell.Row)+1)
		}
	}
	return s.Content, nil
}

var errLostText = errors.New("the text of a cell is missing")

type sheetReader struct {
	Content
	texts   []string
	pending *Cell // a formula whose text follows in a record of its own
}

func (s *sheetReader) take(r *record) error {
	switch r.kind {
	case kindRow:
		const hidden = 0x20
		row := r.uint16()
		if r.skip(10); r.uint8()&hidden != 0 {
			s.Hidden[row] = true
		}
	case kindMergeCells:
		for count := r.uint16(); count > 0 && !r.overrun; count-- {
			s.Merged = append(s.Merged, Block{r.uint16(), r.uint16(), r.uint16(), r.uint16()})
		}
	case kindMulRK:
		row, column := r.uint16(), r.uint16()
		for ; len(r.piece) > 2; column++ {
			s.Cells = append(s.Cells, Cell{Row: row, Column: column, Style: r.uint16(), IsNumber: true, Number: r.rk()})
		}
		if r.uint16() != column-1 {
			return fmt.Errorf("row %d has lost numbers", int(row)+1)
		}
	case kindString:
		if s.pending != nil {
			s.pending.Text = r.text(int(r.uint16()))
			s.Cells, s.pending = append(s.Cells, *s.pending), nil
		}
	case kindNumber, kindRK, kindLabelSST, kindLabel, kindRichLabel, kindBoolErr, kindFormula:
		return s.takeCell(r)
	}
	return nil
}

func (s *sheetReader) takeCell(r *record) error {
	if s.pending != nil {
		return errLostText
	}
	cell := Cell{Row: r.uint16(), Column: r.uint16(), Style: r.uint16()}
	switch r.kind {
	case kindNumber:
		cell.IsNumber, cell.Number = true, math.Float64frombits(r.uint64())
	case kindRK:
		cell.IsNumber, cell.Number = true, r.rk()
	case kindLabelSST:
		at := r.uint32()
		if int64(at) >= int64(len(s.texts)) {
			return errLostText
		}
		cell.Text = s.texts[at]
	case kindLabel, kindRichLabel:
		cell.Text = r.text(int(r.uint16()))
	case kindBoolErr:
		cell.Text = truthOrError(r.uint8(), r.uint8() != 0)
	case kindFormula:
		// A value that is no number has the form of a NaN, and a tag in its low byte.
		const text, truth, failure = 0, 1, 2
		switch bits := r.uint64(); {
		case bits>>48 != 0xffff:
			cell.IsNumber, cell.Number = true, math.Float64frombits(bits)
		case uint8(bits) == text:
			s.pending = new(cell)
			return nil
		case uint8(bits) == truth || uint8(bits) == failure:
			cell.Text = truthOrError(uint8(bits>>16), uint8(bits) == failure)
		}
	}
	s.Cells = append(s.Cells, cell)
	return nil
}

var errorTexts = map[uint8]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0f: "#VALUE!", 0x17: "#REF!", 0x1d: "#NAME?", 0x24: "#NUM!"}

func truthOrError(value uint8, isError bool) string {
	switch {
	case isError:
		return cmp.Or(errorTexts[value], "#N/A")
	case value != 0:
		return "TRUE"
	}
	return "FALSE"
}
