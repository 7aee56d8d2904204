package grid

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// oddity is a place in a text whose bytes may not have been read as they were meant.
// How to name the place depends on the text's format.
type oddity struct {
	at    int
	says  string // the rest of a sentence about the place, or "" if there is none
	fatal bool
}

// decode returns the text in UTF-8, without a byte-order mark.
func decode(data, label string) (text string, odd oddity, err error) {
	from := wideEncoding(data)
	if label != "" {
		named, err := htmlindex.Get(label)
		if err != nil {
			return "", odd, fmt.Errorf("unknown encoding %q; %s", label, encodingExamples)
		}
		// The file's own mark knows the byte order better than the label does.
		if from == nil && !strings.HasPrefix(data, "\ufeff") {
			from = named
		}
	}
	if from != nil {
		if data, err = from.NewDecoder().String(data); err != nil {
			return "", odd, fmt.Errorf("cannot decode the file: %w", err)
		}
	}
	// DOS programs end a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimLeft(data, "\ufeff"), "\x1a")
	if isBinary(text) {
		return "", odd, errors.New("the file is not text; give CSV, TSV, JSON, .xlsx or .xls")
	}
	if !utf8.ValidString(text) {
		text, odd = decodeWestern(text)
	} else if from != nil {
		if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
			odd = oddity{at: at, says: fmt.Sprintf("has bytes that are no text in %v; check the names", from)}
		}
	}
	return text, odd, nil
}

const encodingExamples = "give --encoding windows-1252, windows-1250, windows-1251, macintosh, shift_jis, gbk, big5, euc-kr or the like"

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also
// by the zero bytes of its ASCII.
func wideEncoding(data string) encoding.Encoding {
	var zeros [2]int
	start := data[:min(len(data), 512)]
	for k := range len(start) {
		if start[k] == 0 {
			zeros[k%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(start)/4 && zeros[1-side] <= len(start)/32 }
	switch {
	case strings.HasPrefix(data, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(data, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case strings.HasPrefix(data, "\xff\xfe"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(data, "\xfe\xff"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// isBinary allows for NULs, with which fixed-width exports pad their text.
func isBinary(text string) bool {
	start := text[:min(len(text), 1024)]
	controls := 0
	for _, c := range []byte(start) {
		if 0 < c && c < '\a' || '\r' < c && c < 0x1a {
			controls++
		}
	}
	return controls > 4 && controls > len(start)/50
}

// decodeWestern reads the bytes that are not UTF-8 as Windows-1252, which also
// mends a file pasted together from both. Western words have few accented letters
// in a row, so a longer run shows another code page.
func decodeWestern(data string) (string, oddity) {
	const longestRun = 3
	var out strings.Builder
	out.Grow(len(data) + len(data)/8)
	first, run, stray, florins := -1, 0, 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRuneInString(data[at:])
		invalid := r == utf8.RuneError && size == 1
		if invalid {
			r = charmap.Windows1252.DecodeByte(data[at])
			if stray++; r == 'ƒ' { // the first byte of each katakana in Shift JIS
				florins++
			}
			if first < 0 {
				first = out.Len()
			}
		}
		if run++; r < utf8.RuneSelf || strings.ContainsRune("\u00a0–—…", r) {
			run, stray = 0, 0
		}
		if run > longestRun && stray > 1 || florins > 1 || invalid && r == utf8.RuneError {
			odd := oddity{at: out.Len(), says: "is neither UTF-8 nor Western text; save the file as UTF-8, or " + encodingExamples, fatal: true}
			return out.String() + data[at:], odd
		}
		out.WriteRune(r)
		at += size
	}
	return out.String(), oddity{at: first, says: "is not UTF-8, and was read as Windows-1252; if names look wrong, give --encoding"}
}

// lineAt is the line, from 1, of a position in a text.
func lineAt(text string, at int) int { return 1 + lineEnds(text[:at]) }

// lineEnds counts LF, CR and CRLF.
func lineEnds(s string) int {
	return strings.Count(s, "\n") + strings.Count(s, "\r") - strings.Count(s, "\r\n")
}
