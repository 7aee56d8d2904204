// Package text keeps users' strings from acting as anything but text, and lays
// out text for readers.
package text

import (
	"strings"
	"unicode"
)

// Terminal returns s as one line that cannot steer a terminal or reorder the
// text around it. Line breaks and tabs become spaces, other controls are dropped,
// and bytes that are not UTF-8 become U+FFFD.
func Terminal(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= ' ' && r <= '~':
			return r
		case unicode.Is(unicode.Zl, r), unicode.Is(unicode.Zp, r), unicode.IsControl(r) && unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, s)
}

// Cell returns s with an apostrophe in front if a spreadsheet could run it as a
// formula. A plain signed number is left alone. The caller still quotes it for CSV.
func Cell(s string) string {
	for k, r := range s {
		switch r {
		case '+', '-':
			if isDecimal(s[k+1:]) {
				return s
			}
			return "'" + s
		case '=', '@', '\t', '\r', '\n', '＝', '＠', '＋', '－':
			return "'" + s
		}
		// Importers may trim what cannot be seen, so the first visible character decides.
		if unicode.IsGraphic(r) && !unicode.IsSpace(r) {
			break
		}
	}
	return s
}

func isDecimal(s string) bool {
	digits := strings.Replace(s, ".", "", 1)
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}
