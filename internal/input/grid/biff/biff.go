// Package biff reads the cells of a legacy .xls workbook, in the BIFF8 format of
// Excel 97 to 2003. It reads a sheet whole or fails.
//
// The workbook is a stream of records inside a compound file. A substream is the
// records from a BOF to its EOF: the first holds what the sheets share, and each
// sheet has its own. Microsoft's [MS-XLS] specifies the records.
package biff

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"
)

// Signature starts a compound file.
const Signature = "\xd0\xcf\x11\xe0"

// Reasons that a sound file cannot be read. Any other error means damage.
var (
	ErrPassword   = errors.New("this workbook has a password")
	ErrOld        = errors.New("this workbook is from Excel 95 or earlier")
	ErrNoWorkbook = errors.New("this Office file is not a workbook")
)

// Book is a workbook.
type Book struct {
	Sheets   []Sheet
	Date1904 bool // dates count from 1904

	stream  string
	texts   []string
	formats []uint16          // by style
	codes   map[uint16]string // by format
}

// Sheet is an entry in a workbook's list of sheets.
type Sheet struct {
	Name   string
	Hidden bool
	offset uint32 // of its substream
}

// Format is how a number is shown: by its code, or else by the built-in format ID.
type Format struct {
	ID   uint16
	Code string
}

// Open reads what the sheets of a compound file share.
func Open(data string) (*Book, error) {
	file, err := mscfb.New(strings.NewReader(data))
	if err != nil {
		return nil, err
	}
	reason := ErrNoWorkbook
	for _, entry := range file.File {
		switch name := strings.ToLower(entry.Name); {
		case len(entry.Path) > 0:
		case name == "encryptedpackage":
			reason = ErrPassword
		case name == "workbook" || name == "book" && !hasStream(file, "workbook"):
			if entry.Size > int64(len(data)) {
				return nil, errors.New("its records are longer than the file")
			}
			stream := make([]byte, entry.Size)
			if _, err := io.ReadFull(entry, stream); err != nil {
				return nil, err
			}
			return parse(string(stream))
		}
	}
	return nil, reason
}

// hasStream serves files that hold a workbook twice, once for Excel 95.
func hasStream(file *mscfb.Reader, name string) bool {
	for _, entry := range file.File {
		if len(entry.Path) == 0 && strings.EqualFold(entry.Name, name) {
			return true
		}
	}
	return false
}

func parse(stream string) (*Book, error) {
	var first record
	if _, err := first.cut(stream); err == nil && first.kind == kindBOF && first.uint16() != versionBIFF8 {
		return nil, ErrOld
	}
	b := &Book{stream: stream, codes: map[uint16]string{}}
	return b, substream(stream, func(r *record) error {
		switch r.kind {
		case kindFilePass:
			return ErrPassword
		case kindDate1904:
			b.Date1904 = r.uint16() == 1
		case kindBoundSheet:
			sheet := Sheet{offset: r.uint32(), Hidden: r.uint16()&3 != 0}
			sheet.Name = r.text(int(r.uint8()))
			b.Sheets = append(b.Sheets, sheet)
		case kindFormat:
			id := r.uint16()
			b.codes[id] = r.text(int(r.uint16()))
		case kindXF:
			r.skip(2)
			b.formats = append(b.formats, r.uint16())
		case kindSST:
			r.skip(4)
			// Some writers overstate the count. A cell that needs a missing text fails.
			for count := r.uint32(); count > 0 && r.more(); count-- {
				b.texts = append(b.texts, r.text(int(r.uint16())))
			}
		}
		return nil
	})
}

// Format is the number format of a cell's style.
func (b *Book) Format(style uint16) Format {
	if int(style) >= len(b.formats) {
		return Format{}
	}
	return Format{ID: b.formats[style], Code: b.codes[b.formats[style]]}
}

// substream visits the records of the substream that starts s, but not those of a
// chart within it.
func substream(s string, visit func(*record) error) error {
	var r record
	for depth := 0; ; {
		var err error
		if s, err = r.cut(s); err != nil {
			return err
		}
		switch {
		case r.kind == kindBOF:
			depth++
		case depth == 0:
			return errors.New("its records do not start where they should")
		case r.kind == kindEOF:
			if depth--; depth == 0 {
				return nil
			}
		case depth == 1:
			if err := visit(&r); err != nil {
				return err
			}
		}
		if r.overrun {
			return fmt.Errorf("a record of type %#x is cut short", r.kind)
		}
	}
}
