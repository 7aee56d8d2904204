package number

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Status is what a cell holds.
type Status uint8

// The kinds of content.
const (
	Text       Status = iota // anything else
	Valid                    // a value, a spread or both
	Missing                  // nothing, NA, or an agency's code for it
	Bound                    // <5 or 250,000+
	Controlled               // the US Census's mark for no sampling error
	Infinite
)

// Spread is the way that a cell spells an uncertainty.
type Spread uint8

// The spellings. Low and High are the same for PlusMinus and Bracketed.
const (
	NoSpread  Spread = iota
	PlusMinus        // ±0.4
	Bracketed        // (0.4)
	Offsets          // +5/-4, with Low -4 and High 5
	Limits           // (11.1, 13.5) or 11.1-13.5
)

// Cell is a parsed cell: a value, a spread, or a value and then a spread.
type Cell struct {
	Status    Status
	HasValue  bool
	Spread    Spread
	Footnoted bool // a footnote mark was dropped

	Value, Low, High Number
}

// longest bounds the work on a cell of prose.
const longest = 1024

// Parse reads a cell's text.
func Parse(text string) Cell {
	if n, ok := short(text); ok {
		return single(n)
	}
	if left, right, found := strings.Cut(text, "±"); found {
		value, leftOK := short(strings.TrimSuffix(left, " "))
		if spread, rightOK := short(strings.TrimPrefix(right, " ")); leftOK && rightOK {
			cell := single(value)
			cell.Spread, cell.Low, cell.High = PlusMinus, spread, spread
			return cell
		}
	}
	if n, rest, ok := scan(text); ok && rest == "" {
		return single(n)
	}
	if text == "" || text == "NA" {
		return Cell{Status: Missing}
	}
	if len(text) > longest {
		return Cell{}
	}
	text = strings.TrimSpace(strings.Map(plainRune, text))
	if status := wordStatus(text); status != Text {
		return Cell{Status: status}
	}
	if !strings.ContainsAny(text, "0123456789") {
		return Cell{}
	}
	if isBound(text) {
		return Cell{Status: Bound}
	}
	bare := trimFootnote(strings.TrimLeft(text, "*"))
	spelled := bare
	for _, plusMinus := range [...]string{"+/-", "+-", `$\pm$`, `\pm`} {
		spelled = strings.ReplaceAll(spelled, plusMinus, "±")
	}
	cell := compound(spelled)
	cell.Footnoted = cell.Footnoted || cell.Status == Valid && bare != text
	return cell
}

// Plain is Parse for the commonest cells, a short number alone, without the cost of a Cell.
func Plain(text string) (Number, bool) {
	n, ok := short(text)
	return n, ok && codeStatus(n.Value) == Valid
}

// Stored reads a number that its format keeps apart from text, in Go's syntax and
// perhaps with a percent sign. Its point is never in doubt.
func Stored(text string) Cell {
	text, percent := strings.CutSuffix(text, "%")
	if n, ok := short(text); ok && n.Decimal != Comma && n.Doubt != Comma && (n.Value != 0 || text[0] != '-') {
		return single(Number{Value: n.Under(Point), Percent: percent})
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil && !math.IsInf(value, 0) || math.IsNaN(value) {
		return Cell{}
	}
	return single(Number{Value: value, Percent: percent})
}

func single(n Number) Cell {
	if math.IsInf(n.Value, 0) {
		return Cell{Status: Infinite}
	}
	if status := codeStatus(n.Value); status != Valid {
		return Cell{Status: status}
	}
	return Cell{Status: Valid, HasValue: true, Value: n}
}

// plainRune maps typographic forms to the ASCII that they stand for.
func plainRune(r rune) rune {
	switch {
	case r > ' ' && r < utf8.RuneSelf:
		return r
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	case r == '−' || '‐' <= r && r <= '―':
		return '-'
	case r == '’':
		return '\''
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	}
	return r
}

func compound(s string) Cell {
	if n, rest, ok := scan(s); ok {
		cell := single(n)
		after := strings.TrimLeftFunc(rest, isFootnote)
		cell.Footnoted = after != rest
		if after == "" {
			return cell
		}
		// A bare pair after a value, as in "1 2-3", is no known spelling.
		if tail := spread(trimSpace(after), false); tail.Status == Infinite {
			return tail
		} else if tail.Status == Valid {
			cell.Spread, cell.Low, cell.High = tail.Spread, tail.Low, tail.High
			return cell
		}
	}
	return spread(s, true)
}

// spread reads a spread that fills s.
func spread(s string, alone bool) Cell {
	bracketed := len(s) > 2 && (s[0] == '(' && s[len(s)-1] == ')' || s[0] == '[' && s[len(s)-1] == ']')
	if bracketed {
		s = strings.TrimSpace(s[1 : len(s)-1])
	}
	s, plusMinus := strings.CutPrefix(s, "±")
	if n, ok := whole(s); ok && plusMinus {
		return spreadOf(PlusMinus, n, n)
	} else if ok && bracketed {
		return spreadOf(Bracketed, n, n)
	} else if plusMinus {
		return Cell{}
	}
	if low, high, ok := offsets(s); ok {
		return spreadOf(Offsets, low, high)
	}
	if low, high, ok := limits(s, bracketed); ok && (alone || bracketed) {
		return spreadOf(Limits, low, high)
	}
	return Cell{}
}

func spreadOf(kind Spread, low, high Number) Cell {
	if math.IsInf(low.Value, 0) || math.IsInf(high.Value, 0) {
		return Cell{Status: Infinite}
	}
	// In 11-13% the sign serves both numbers.
	low.Percent = low.Percent || high.Percent
	high.Percent = low.Percent
	return Cell{Status: Valid, Spread: kind, Low: low, High: high}
}

// whole reads a number that fills s.
func whole(s string) (Number, bool) {
	n, rest, ok := scan(trimSpace(s))
	return n, ok && rest == ""
}

// offsets reads +5/-4, -4/+5 or +5 -4.
func offsets(s string) (low, high Number, ok bool) {
	first, rest, ok := scan(s)
	if !ok {
		return low, high, false
	}
	rest, slashed := strings.CutPrefix(rest, "/")
	if !slashed && s[0] == '+' {
		rest = strings.TrimPrefix(rest, ",")
	}
	rest = trimSpace(rest)
	second, ok := whole(rest)
	switch {
	case ok && s[0] == '+' && rest[0] == '-':
		return second, first, true
	case ok && s[0] == '-' && rest[0] == '+':
		return first, second, true
	}
	return low, high, ok && slashed && first.Value == 0 && second.Value == 0
}

// limits reads two numbers with a separator between them.
func limits(s string, bracketed bool) (low, high Number, ok bool) {
	for _, separator := range [...]string{";", " to ", ", ", ","} {
		if left, right, found := strings.Cut(s, separator); found {
			low, leftOK := whole(left)
			high, rightOK := whole(right)
			// A bare comma may also be a misplaced thousands separator.
			separates := separator != "," || !strings.Contains(right, ",") && (bracketed || strings.Count(s, ".") == 2)
			if leftOK && rightOK && separates {
				return low, high, true
			}
		}
	}
	low, rest, ok := scan(s)
	rest, dashed := strings.CutPrefix(rest, "-")
	high, rightOK := whole(rest)
	// 2019-20 is a label.
	return low, high, ok && dashed && rightOK && min(low.Under(Point), low.Under(Comma)) <= max(high.Under(Point), high.Under(Comma))
}
