// Package grid turns the bytes of a file into rows of cells. It knows encodings
// and file formats, and nothing of what the cells mean.
//
// A grid is one way to read a file. A sheet is a table that --sheet can choose: a
// sheet of a workbook, a table within JSON, or one among several in a console log.
package grid

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid/biff"
)

// Limits on a file.
const (
	MaxBytes   = 512 << 20 // as it is, and again unzipped
	MaxColumns = 16384
)

// Cell is one cell.
type Cell struct {
	Text string // as the user sees it; valid UTF-8
	// Stored is the number behind Text, where the format tells numbers from text.
	// It has Go's syntax, and a percent sign if it is shown as a percentage.
	Stored string
}

// Row is a row that has something in it.
type Row struct {
	Number int    // line of a text file, row of a sheet or record of a JSON array, from 1
	Cells  []Cell // valid until the next row
	Gap    bool   // an empty row comes before it
	Quoted bool   // its first cell is in quotation marks
	Hidden bool   // the spreadsheet does not show it

	merged []merged // see Unmerged
}

// Format is the kind of file behind a grid.
type Format uint8

// The formats.
const (
	Delimited Format = iota
	Aligned          // two or more spaces separate cells
	Words            // any space separates cells, so a name may fill several
	JSON
	Workbook
	Printed // a program lined up the columns, so a cell may be empty
)

// Grid is one way to read a file.
type Grid struct {
	Format    Format
	Delimiter byte     // for Delimited
	Sheet     string   // the name of its sheet, if it is one
	Header    []string // where the format names the columns itself
	SizeHint  int      // a guess at the number of rows, or 0
	// Rows may be run more than once. It ends at its first error.
	Rows iter.Seq2[Row, error]
}

// Options override what Open would find out. The zero value overrides nothing.
type Options struct {
	Encoding  string // a WHATWG label, such as shift_jis
	Delimiter string // one character, "tab" or "space"
	Sheet     string // a name, or a number from 1
}

// File is the ways to read a file, the likelier first: one for each delimiter of
// a text, each orientation of a JSON object, or each sheet of a workbook.
type File struct {
	Grids    []Grid
	Warnings []string

	sheets func() []string // or nil
}

// Sheets names all that --sheet can choose, in the order of their numbers.
func (f File) Sheets() []string {
	if f.sheets == nil {
		return nil
	}
	return f.sheets()
}

// Advice is what to add to an error about a text's columns: the way to the other
// tables that it holds, or nothing.
func (f File) Advice() string {
	if f.Grids[0].Sheet != "" || len(f.Sheets()) < 2 {
		return ""
	}
	return fmt.Sprintf("; the file holds the tables %s, and --sheet chooses one", listSheets(f.Sheets()))
}

// Open reads r to its end, and recognises its format from its content.
func Open(r io.Reader, o Options) (File, error) {
	data, err := slurp(r, "the file")
	if err != nil {
		return File{}, err
	}
	if strings.HasPrefix(data, "\x1f\x8b") {
		unzipped, err := gzip.NewReader(strings.NewReader(data))
		if err != nil {
			return File{}, fmt.Errorf("the gzip file is damaged: %w", err)
		}
		if data, err = slurp(unzipped, "the unzipped file"); err != nil {
			return File{}, err
		}
	}
	switch {
	case strings.HasPrefix(data, "PK\x03\x04"):
		return workbook(zippedWorkbook, data, o.Sheet)
	case strings.HasPrefix(data, biff.Signature):
		return workbook(legacyWorkbook, data, o.Sheet)
	}
	if err := refuseForeign(data); err != nil {
		return File{}, err
	}
	return openText(data, o)
}

func openText(data string, o Options) (File, error) {
	text, odd, err := decode(data, o.Encoding)
	if err != nil {
		return File{}, err
	}
	body := unfence(text)
	isJSON := o.Delimiter == "" && looksLikeJSON(body)
	var warnings []string
	if odd.says != "" {
		place := fmt.Sprint("row ", lineAt(text, odd.at))
		if isJSON {
			place = jsonPlace(text, odd.at)
		}
		if odd.fatal {
			return File{}, errors.New(place + " " + odd.says)
		}
		warnings = []string{place + " " + odd.says}
	}
	var file File
	if isJSON {
		file, err = jsonFile(body, o.Sheet)
	} else {
		file, err = textFile(body, o)
	}
	file.Warnings = append(warnings, file.Warnings...)
	return file, err
}

// slurp reads everything into one string, which the cells then share.
func slurp(r io.Reader, what string) (string, error) {
	room := 32 << 10
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > MaxBytes {
				return "", tooLarge(what)
			}
			room = int(info.Size()) + 1
		}
	}
	// Joining pieces copies a stream once; growing one buffer would copy it four times.
	var pieces []string
	for size := 0; size <= MaxBytes; room = min(size, 16<<20) {
		var piece strings.Builder
		piece.Grow(room)
		if _, err := io.Copy(&piece, io.LimitReader(r, int64(room))); err != nil {
			return "", fmt.Errorf("cannot read %s: %w", what, err)
		}
		pieces, size = append(pieces, piece.String()), size+piece.Len()
		if piece.Len() < room && size <= MaxBytes {
			return strings.Join(pieces, ""), nil
		}
	}
	return "", tooLarge(what)
}

func tooLarge(what string) error {
	return fmt.Errorf("%s is larger than the limit of %d MiB", what, MaxBytes>>20)
}

// widthError is the number of a row with too many cells.
type widthError int

func (row widthError) Error() string {
	return fmt.Sprintf("row %d has more than the limit of %d columns", int(row), MaxColumns)
}

const resave = "open it in a spreadsheet program and use Save As to write .xlsx or CSV"

// refuseForeign names a format that cannot be read, and the way out of it.
func refuseForeign(data string) error {
	start := strings.ToLower(strings.TrimLeft(data[:min(len(data), 64)], "\ufeff \t\r\n"))
	switch {
	case hasAnyPrefix(data, "\x09\x00\x04\x00", "\x09\x02\x06\x00", "\x09\x04\x06\x00", "\x09\x08\x08\x00", "\x09\x08\x10\x00"):
		return errors.New("this is a worksheet in an early format of Excel; " + resave)
	case hasAnyPrefix(start, "<?xml", "<!doctype", "<html", "<table"):
		return errors.New("this is a web page or XML, whatever its name says; if it holds the table, " + resave)
	case hasAnyPrefix(data, "<stata_dta>"):
		return errors.New("this is a Stata data file; write CSV with export delimited")
	case hasAnyPrefix(data, "$FL2", "$FL3"):
		return errors.New("this is an SPSS data file; export it as CSV")
	case hasAnyPrefix(data, "RDX2\n", "RDX3\n", "X\n\x00"):
		return errors.New("this is an R data file; write CSV with write.csv")
	case hasAnyPrefix(data, "PAR1\x15", "ARROW1\x00"):
		return errors.New("this is a Parquet or Arrow file; export it as CSV")
	case hasAnyPrefix(data, "%PDF-"):
		return errors.New("this is a PDF; copy its table into a spreadsheet or a CSV file")
	}
	return nil
}

func hasAnyPrefix(s string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(s, prefix) {
			return true
		}
	}
	return false
}

// unfence drops a Markdown code fence around the text, and keeps the line numbers.
func unfence(text string) string {
	end := strings.IndexAny(text, "\r\n")
	if !strings.HasPrefix(text, "```") || end < 0 {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text[end:], " \r\n"), "```")
}
