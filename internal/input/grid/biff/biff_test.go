package biff

import (
	"cmp"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"testing"
	"unicode/utf8"
)

func recordOf(kind uint16, body string) string {
	return string(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(nil, kind), uint16(len(body)))) + body
}

var bof, eof = recordOf(kindBOF, "\x00\x06\x10\x00"), recordOf(kindEOF, "")

// streamOf is a workbook of one sheet.
func streamOf(shared, sheet string) string {
	entry := func(offset int) string {
		return recordOf(kindBoundSheet, string(binary.LittleEndian.AppendUint32(nil, uint32(offset)))+"\x00\x00\x01\x00S")
	}
	return bof + entry(len(bof+entry(0)+shared+eof)) + shared + eof + bof + sheet + eof
}

func cellsOf(stream string) ([]Cell, error) {
	book, err := parse(stream)
	if err != nil {
		return nil, err
	}
	content, err := book.Read(book.Sheets[0])
	return content.Cells, err
}

const origin = "\x00\x00\x00\x00\x00\x00" // the row, column and style of a cell

func TestCells(t *testing.T) {
	// A rich text that turns wide in its second piece, whose formatting ends in a third.
	texts := recordOf(kindSST, "\x02\x00\x00\x00\x02\x00\x00\x00"+"\x03\x00\x08\x01\x00a\xe9") +
		recordOf(kindContinue, "\x01\x71\x67"+"\x00\x00") + recordOf(kindContinue, "\x00\x00"+"\x01\x00\x00z")
	number := func(x float64) []Cell { return []Cell{{IsNumber: true, Number: x}} }
	for name, c := range map[string]struct {
		sheet string
		want  []Cell // or none, for a failure
	}{
		"a split text":          {recordOf(kindLabelSST, origin+"\x00\x00\x00\x00"), []Cell{{Text: "aé東"}}},
		"the text after it":     {recordOf(kindLabelSST, origin+"\x01\x00\x00\x00"), []Cell{{Text: "z"}}},
		"a missing text":        {recordOf(kindLabelSST, origin+"\x02\x00\x00\x00"), nil},
		"negative hundredths":   {recordOf(kindRK, origin+"\xf7\xff\xff\xff"), number(-0.03)},
		"a short float":         {recordOf(kindRK, origin+"\x00\x00\xf8\x3f"), number(1.5)},
		"a cut number":          {recordOf(kindNumber, origin+"\x00"), nil},
		"a cell set twice":      {recordOf(kindRK, origin+"\x06\x00\x00\x00") + recordOf(kindRK, origin+"\x0a\x00\x00\x00"), number(2)},
		"a chart's numbers":     {recordOf(kindRK, origin+"\x06\x00\x00\x00") + bof + recordOf(kindRK, origin+"\x0a\x00\x00\x00") + eof, number(1)},
		"a formula's lost text": {recordOf(kindFormula, origin+"\x00\x00\x00\x00\x00\x00\xff\xff"), nil},
	} {
		if got, err := cellsOf(streamOf(texts, c.sheet)); !slices.Equal(got, c.want) || (err != nil) != (c.want == nil) {
			t.Errorf("%s: got %+v and %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	if _, err := cellsOf(streamOf(recordOf(kindFilePass, "\x01\x00"), "")); !errors.Is(err, ErrPassword) {
		t.Errorf("a password gave %v", err)
	}
	if _, err := cellsOf(recordOf(kindBOF, "\x00\x05\x05\x00") + eof); !errors.Is(err, ErrOld) {
		t.Errorf("Excel 95 gave %v", err)
	}
	whole := streamOf("", recordOf(kindRK, origin+"\x06\x00\x00\x00"))
	for size := range len(whole) {
		if got, err := cellsOf(whole[:size]); err == nil {
			t.Errorf("%d bytes of %d gave %+v", size, len(whole), got)
		}
	}
}

// FuzzRecords demands sound cells in their order, or a failure.
func FuzzRecords(f *testing.F) {
	data, err := os.ReadFile("../testdata/scores.xls")
	if err != nil {
		f.Fatal(err)
	}
	book, err := Open(string(data))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(book.stream)
	f.Add(streamOf(recordOf(kindSST, "\x01\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00a"), recordOf(kindMulRK, origin+"\x06\x00\x00\x00\x00\x00")))
	f.Fuzz(func(t *testing.T, stream string) {
		book, err := parse(stream)
		if err != nil {
			return
		}
		for _, sheet := range book.Sheets[:min(len(book.Sheets), 10)] {
			content, _ := book.Read(sheet)
			for k, cell := range content.Cells {
				before := content.Cells[max(k-1, 0)]
				if !utf8.ValidString(cell.Text) || k > 0 && cmp.Or(cmp.Compare(before.Row, cell.Row), cmp.Compare(before.Column, cell.Column)) >= 0 {
					t.Fatalf("got %+v after %+v", cell, before)
				}
			}
		}
	})
}
