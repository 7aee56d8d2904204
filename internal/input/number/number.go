// Package number reads the cells of a table that should hold numbers, in the
// spellings of spreadsheets, agencies and leaderboards. It looks at one cell at a
// time, and reports what only the rest of the table can settle.
package number

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Mark is a point or a comma inside a number.
type Mark byte

// The marks.
const (
	NoMark Mark = 0
	Point  Mark = '.'
	Comma  Mark = ','
)

// Other is the mark that groups thousands where m marks the decimals, and the reverse.
func (m Mark) Other() Mark {
	if m == Point {
		return Comma
	}
	return Point
}

// Number is one number, with what its spelling shows.
type Number struct {
	Value float64
	// Decimal is the decimal mark that the spelling proves: a point for 0.5 and
	// for 1,234,567.
	Decimal Mark
	// Doubt is the mark in a spelling such as 1,234, which may group thousands or
	// mark the decimals. Value is then 1234.
	Doubt    Mark
	Percent  bool // a percent sign follows, which Value ignores
	Currency rune // its sign, or 0
}

// Under is the value where decimal is the decimal mark.
func (n Number) Under(decimal Mark) float64 {
	if n.Doubt != NoMark && n.Doubt == decimal {
		// Both operands are exact, so this rounds as parsing the decimal would.
		return n.Value / 1000
	}
	return n.Value
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// digits is the length of the run of digits that starts s.
func digits(s string) int {
	k := 0
	for k < len(s) && isDigit(s[k]) {
		k++
	}
	return k
}

// short is scan's fast path, for a text that is just a sign, up to 15 digits and
// one mark between them. The digits and the power of ten are then exact in a
// float64, so their quotient is rounded correctly.
func short(s string) (n Number, ok bool) {
	negative := len(s) > 0 && s[0] == '-'
	if negative {
		s = s[1:]
	}
	if len(s) == 0 || len(s) > 15 {
		return n, false
	}
	var all int64
	mark := 0
	for k := range len(s) {
		switch c := s[k]; {
		case isDigit(c):
			all = 10*all + int64(c-'0')
		case (c == '.' || c == ',') && mark == 0 && k > 0 && k < len(s)-1:
			mark = k
		default:
			return n, false
		}
	}
	if negative {
		all = -all
	}
	switch decimals := len(s) - 1 - mark; {
	case mark == 0:
		return Number{Value: float64(all)}, true
	case decimals == 3 && mark <= 3 && s[0] != '0':
		return Number{Value: float64(all), Doubt: Mark(s[mark])}, true
	default:
		return Number{Value: float64(all) / math.Pow10(decimals), Decimal: Mark(s[mark])}, true
	}
}

// scan reads the number that starts s, and returns the rest without leading spaces.
func scan(s string) (n Number, rest string, ok bool) {
	var currency rune
	s = cutCurrency(s, &currency)
	negative := strings.HasPrefix(s, "-")
	if negative || strings.HasPrefix(s, "+") {
		s = cutCurrency(s[1:], &currency)
	}
	if n, rest, ok = unsigned(s); !ok {
		return n, s, false
	}
	if negative && n.Value != 0 {
		n.Value = -n.Value
	}
	if rest != "" {
		rest, n.Percent = strings.CutPrefix(cutCurrency(trimSpace(rest), &currency), "%")
	}
	n.Currency = currency
	return n, trimSpace(rest), true
}

func trimSpace(s string) string { return strings.TrimLeft(s, " ") }

// cutCurrency moves the sign of a currency from the start of s to sign.
func cutCurrency(s string, sign *rune) string {
	if s == "" || isDigit(s[0]) {
		return s
	}
	if r, size := utf8.DecodeRuneInString(s); strings.ContainsRune("$€£¥₹", r) {
		*sign = r
		return trimSpace(s[size:])
	}
	return s
}

// unsigned reads digits with their separators and an exponent.
func unsigned(s string) (n Number, rest string, ok bool) {
	whole, group := grouped(s)
	end := whole
	if end+1 < len(s) && (s[end] == '.' || s[end] == ',') && s[end] != group && isDigit(s[end+1]) {
		n.Decimal = Mark(s[end])
		end += 1 + digits(s[end+1:])
	} else if end > 0 && group == 0 && s[end:] == "." {
		end++
	}
	if end == 0 {
		return n, s, false
	}
	power := exponent(s[end:])
	end += power
	if group == '.' || group == ',' {
		switch {
		case n.Decimal != NoMark:
		case strings.IndexByte(s, group) != whole-4:
			n.Decimal = Mark(group).Other()
		case power > 0:
			n.Decimal, group = Mark(group), 0
		default:
			n.Doubt = Mark(group)
		}
	}

	var buffer [32]byte
	plain := buffer[:0]
	for _, c := range []byte(s[:end]) {
		switch c {
		case group:
		case ',':
			plain = append(plain, '.')
		default:
			plain = append(plain, c)
		}
	}
	// The syntax is right, so the only error is an overflow, which gives an infinity.
	n.Value, _ = strconv.ParseFloat(string(plain), 64)
	return n, s[end:], true
}

// grouped measures the whole part that starts s, and returns its thousands
// separator, or 0. The last group has three digits. With commas, the groups
// before it may have two, as in India.
func grouped(s string) (length int, separator byte) {
	length = digits(s)
	if length == 0 || length > 3 || length == len(s) || s[0] == '0' || strings.IndexByte(".,' ", s[length]) < 0 {
		return length, 0
	}
	for at, c, indian := length, s[length], length < 3; at < len(s) && s[at] == c; {
		size := digits(s[at+1:])
		at += 1 + size
		if size == 3 {
			length, separator, indian = at, c, false
		} else if size != 2 || c != ',' || !indian {
			break
		}
	}
	return length, separator
}

// exponent is the length of the exponent that starts s.
func exponent(s string) int {
	if len(s) < 2 || s[0] != 'e' && s[0] != 'E' {
		return 0
	}
	at := 1
	if s[1] == '+' || s[1] == '-' {
		at++
	}
	if size := digits(s[at:]); size > 0 {
		return at + size
	}
	return 0
}
