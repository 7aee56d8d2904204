package grid

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/input/number"
)

// textFile offers the ways to read a text that is not JSON.
func textFile(text string, o Options) (File, error) {
	grids, err := textGrids(text, o.Delimiter)
	if err != nil {
		return File{}, err
	}
	var tables []*printout
	if grids[len(grids)-1].Format == Words && (o.Delimiter != "" || !isDelimited(grids)) {
		tables = findPrintouts(text)
	}
	return printedFile(grids, tables, o.Sheet)
}

// isDelimited reports whether a delimiter cuts numbers out of several of the first
// rows, so that whatever lines up in the text is a title or a note.
func isDelimited(grids []Grid) bool {
	const rowsToTry, enough = 200, 3
	for _, g := range grids {
		count := 0
		for row, err := range g.Rows {
			if err != nil || row.Number > rowsToTry || g.Format != Delimited {
				break
			}
			if len(row.Cells) > 2 && number.Parse(row.Cells[len(row.Cells)-2].Text).Status == number.Valid {
				count++
			}
		}
		if count >= enough {
			return true
		}
	}
	return false
}

// textGrids offers a grid for each delimiter that the text could have.
//
// encoding/csv would not serve: it takes no lone CR for a line end and no run of
// spaces for a delimiter, and its lenient mode lets a stray quote swallow rows.
func textGrids(text, delimiter string) ([]Grid, error) {
	// Excel takes the delimiter from a first line such as sep=;
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		if line := strings.Trim(text[:end], `"`); len(line) >= 5 && strings.EqualFold(line[:4], "sep=") && strings.Trim(line[5:], ",;\t") == "" {
			if text = text[end:]; delimiter == "" {
				delimiter = line[4:5]
			}
		}
	}
	lines := max(strings.Count(text, "\n"), strings.Count(text, "\r")) + 1
	grid := func(format Format, delimiter byte) Grid {
		return Grid{Format: format, Delimiter: delimiter, SizeHint: lines, Rows: func(yield func(Row, error) bool) {
			newSplitter(text, format, delimiter).rows(yield)
		}}
	}
	spaced := []Grid{grid(Aligned, ' '), grid(Words, ' ')}
	switch {
	case delimiter == "tab" || delimiter == `\t`:
		return []Grid{grid(Delimited, '\t')}, nil
	case delimiter == "space" || delimiter == " ":
		return spaced, nil
	case len(delimiter) == 1 && delimiter[0] < utf8.RuneSelf && !strings.ContainsAny(delimiter, "\"\r\n"):
		return []Grid{grid(Delimited, delimiter[0])}, nil
	case delimiter != "":
		return nil, fmt.Errorf("the delimiter must be one ASCII character, tab or space; got %q", delimiter)
	}
	// The tab is always offered, for the sake of a file with one column.
	grids := []Grid{grid(Delimited, '\t')}
	for _, c := range []byte(";|,") {
		if strings.IndexByte(text, c) >= 0 {
			grids = append(grids, grid(Delimited, c))
		}
	}
	return append(grids, spaced...), checkWidth(grids, text)
}

// checkWidth fails if only the limit on columns keeps a text from being split. It
// would otherwise pass for a table of one column.
func checkWidth(grids []Grid, text string) error {
	const rowsToTry = 20
	if len(text) < MaxColumns {
		return nil
	}
	var wide error
	for _, g := range grids {
		splits := false
		for row, err := range g.Rows {
			if errors.As(err, new(widthError)) {
				wide = err
			}
			if err != nil || row.Number > rowsToTry {
				break
			}
			splits = splits || len(row.Cells) > 1
		}
		if splits && wide == nil {
			return nil
		}
	}
	return wide
}

// splitter cuts a text into cells, which are substrings of it wherever they can be.
type splitter struct {
	text      string
	at, line  int
	format    Format
	delimiter byte
	stops     [256]bool // the bytes that may end a bare cell
	pads      [256]bool // the bytes to skip before a cell
}

func newSplitter(text string, format Format, delimiter byte) *splitter {
	s := &splitter{text: text, line: 1, format: format, delimiter: delimiter}
	s.stops['\r'], s.stops['\n'], s.stops[delimiter] = true, true, true
	s.pads[' '], s.pads['\t'] = true, delimiter != '\t'
	if format != Delimited {
		s.stops['\t'] = true
	}
	return s
}

func (s *splitter) rows(yield func(Row, error) bool) {
	var row Row
	for s.at < len(s.text) {
		if err := s.row(&row); err != nil {
			yield(row, err)
			return
		}
		switch {
		case isBlank(row.Cells):
			row.Gap = true
		case isRule(row.Cells):
		case !yield(row, nil):
			return
		default:
			row.Gap = false
		}
	}
}

// row reads one row and its line end.
func (s *splitter) row(row *Row) error {
	row.Number, row.Cells = s.line, row.Cells[:0]
	s.at = s.skipPads(s.at)
	row.Quoted = strings.HasPrefix(s.text[s.at:], `"`)
	for {
		if len(row.Cells) == MaxColumns {
			return widthError(row.Number)
		}
		text, err := s.cell()
		if err != nil {
			return err
		}
		last := len(row.Cells) - 1
		switch {
		case s.format != Delimited && text == "|": // Stata draws bars between its columns
		case s.format == Words && last >= 0 && continues(row.Cells[last].Text, text):
			row.Cells[last].Text += " " + text
		default:
			row.Cells = append(row.Cells, Cell{Text: text})
		}
		if s.format != Delimited {
			s.at = s.skipPads(s.at)
		}
		if s.endsLine(s.at) {
			break
		}
		if s.format == Delimited {
			s.at = s.skipPads(s.at + 1)
		}
	}
	switch rest := s.text[s.at:]; {
	case strings.HasPrefix(rest, "\r\n"):
		s.at += 2
	case strings.HasPrefix(rest, "\r\r\n"): // a CRLF that was translated once more
		s.at += 3
	default:
		s.at++
	}
	s.line++
	return nil
}

// continues reports whether a word belongs to the cell before it, as in "12 %", "12 ± 3" and "< 5".
func continues(cell, word string) bool {
	return len(cell) < 64 && (word == "%" || word == "±" || cell == "<" || strings.HasSuffix(cell, " ±"))
}

func (s *splitter) skipPads(at int) int {
	for at < len(s.text) && s.pads[s.text[at]] {
		at++
	}
	return at
}

func (s *splitter) endsLine(at int) bool {
	return at == len(s.text) || s.text[at] == '\n' || s.text[at] == '\r'
}

func (s *splitter) endsCell(at int) bool {
	c := s.text[at]
	return s.stops[c] && (s.format != Aligned || c != ' ' || s.skipPads(at) > at+1 || s.endsLine(at+1))
}

// cell reads up to the next delimiter or line end.
func (s *splitter) cell() (string, error) {
	rest := s.text[s.at:]
	switch {
	case strings.HasPrefix(rest, `"`):
		for _, escape := range [...]string{`""`, `\"`} {
			if text, ok := s.quoted(s.at+1, escape); ok {
				return unguard(text), nil
			}
		}
		// What is left is a name such as "Big" Hospital, or a mistake.
		if next := strings.IndexAny(rest[1:], "\"\r\n"); next < 0 || rest[1+next] != '"' {
			return "", fmt.Errorf("row %d: a quotation mark is never closed", s.line)
		}
	case strings.HasPrefix(rest, `="`):
		if text, ok := s.quoted(s.at+2, `""`); ok {
			return text, nil
		}
	}
	start, end := s.at, s.at
	for end < len(s.text) && (!s.stops[s.text[end]] || !s.endsCell(end)) {
		end++
	}
	s.at = end
	return trim(s.text[start:end]), nil
}

// quoted reads from start to a closing quote that also ends the cell. It stops at
// the first quote that is not escaped, so failed attempts add up to linear time.
func (s *splitter) quoted(start int, escape string) (string, bool) {
	end, escaped := start, false
	for {
		next := strings.IndexByte(s.text[end:], '"')
		if next < 0 {
			return "", false
		}
		end += next
		if escape[0] == '"' && strings.HasPrefix(s.text[end:], escape) {
			end += 2
		} else if escape[0] == '\\' && s.text[end-1] == '\\' {
			end++
		} else {
			break
		}
		escaped = true
	}
	after := end + 1
	if s.format == Delimited {
		after = s.skipPads(after)
	}
	if after < len(s.text) && !s.endsCell(after) {
		return "", false
	}
	text := s.text[start:end]
	if strings.ContainsAny(text, "\r\n") {
		s.line += lineEnds(text)
		text = strings.ReplaceAll(text, "\r\n", "\n")
	}
	if s.at = after; escaped {
		text = strings.ReplaceAll(text, escape, `"`)
	}
	return text, true
}

// unguard unwraps ="007", which keeps Excel from dropping leading zeros.
func unguard(text string) string {
	if len(text) >= 3 && strings.HasPrefix(text, `="`) && strings.IndexByte(text[2:], '"') == len(text)-3 {
		return text[2 : len(text)-1]
	}
	return text
}

// trim drops padding, and the byte-order mark of a file appended to another.
func trim(s string) string {
	plain := func(c byte) bool { return ' ' < c && c < utf8.RuneSelf }
	if s == "" || plain(s[0]) && plain(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' })
}

func isBlank(cells []Cell) bool {
	for _, cell := range cells {
		if cell.Stored != "" || trim(cell.Text) != "" {
			return false
		}
	}
	return true
}

// isRule recognises a line drawn under a header, as in Markdown.
func isRule(cells []Cell) bool {
	long := false
	for _, cell := range cells {
		if cell.Text != "" && (isAlphanumeric(cell.Text[0]) || strings.Trim(cell.Text, "-=:+|_─ ") != "") {
			return false
		}
		long = long || len(cell.Text) >= 3
	}
	return long
}

func isAlphanumeric(c byte) bool { return '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z' }
