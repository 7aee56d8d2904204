package number

import (
	"strings"
	"unicode"
)

// wordStatus is the meaning of a cell that stands in for a number.
func wordStatus(s string) Status {
	if s == "*****" {
		return Controlled
	}
	if strings.Trim(s, "-.:*?…†‡ ") == "" || s == "(†)" {
		return Missing
	}
	word := strings.ToLower(trimFootnote(s))
	if inner := strings.Trim(word, "()[]<>"); inner != "" {
		word = inner
	}
	switch word {
	case "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nil", "missing", "unknown", `\n`,
		"nd", "n.d.", "n/d", "nr", "n.r.", "k.a.", "no data", "not available", "not applicable", "not reported",
		"not rated", "unavailable", "suppressed", "privacysuppressed", "unreliable", "too few to report", "supp",
		"ne", "np", "n.p.", "lowcov", "not published", "data not available", "insufficient data", "too few", "#",
		"#n/a", "#na", "#nv", "#null", "#div/0", "#value", "#num", "#ref", "#name?", ":",
		// The letters of the US Census, the OECD, Statistics Canada and the UK's offices.
		"n", "x", "m", "c", "w", "f", "s", "z":
		return Missing
	case "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "∞", "+∞", "-∞":
		return Infinite
	}
	// The UK's offices put each of their marks in square brackets.
	if s == "[u]" || s == "[low]" {
		return Missing
	}
	// Stata has the missing values .a to .z.
	if len(word) == 2 && word[0] == '.' && 'a' <= word[1] && word[1] <= 'z' {
		return Missing
	}
	return Text
}

// codeStatus is the meaning of a number that the US Census uses as a code.
func codeStatus(value float64) Status {
	switch value {
	case -555555555:
		return Controlled
	case -222222222, -333333333, -666666666, -888888888, -999999999:
		return Missing
	}
	return Valid
}

// isBound recognises a suppressed or capped value: <5, 250,000+ or 2,500-.
func isBound(s string) bool {
	if rest := strings.TrimLeft(s, "<>≤≥="); rest != s && s[0] != '=' {
		_, ok := whole(rest)
		return ok
	}
	_, rest, ok := scan(s)
	return ok && (rest == "+" || s == "2,500-" || s == "2500-")
}

func isFootnote(r rune) bool {
	return strings.ContainsRune("*!†‡§¶¹²³⁰⁴⁵⁶⁷⁸⁹⁽⁾ªº", r) || unicode.Is(unicode.Lm, r)
}

// eurostatFlags leaves out the letters that could spell a unit, such as k, M or ms.
const eurostatFlags = "bcdepruz"

// trimFootnote drops the footnote marks that end s: symbols, superscripts, [1],
// [note 2], (a) and Eurostat's flags.
func trimFootnote(s string) string {
	s = strings.TrimRightFunc(s, func(r rune) bool { return r == ' ' || isFootnote(r) })
	if open := strings.LastIndexAny(s, "(["); open > 0 && strings.ContainsAny(s[len(s)-1:], ")]") {
		inner := s[open+1 : len(s)-1]
		letter := len(inner) == 1 && 'a' <= inner[0] && inner[0] <= 'z'
		// After a space, [3] may be a standard error.
		cited := s[open] == '[' && s[open-1] != ' ' && len(inner) <= 2 && digits(inner) == len(inner)
		if letter || cited || strings.HasPrefix(inner, "note") {
			return strings.TrimSpace(s[:open])
		}
	}
	if bare := strings.TrimRight(s, eurostatFlags); len(s)-len(bare) <= 3 && strings.HasSuffix(bare, " ") {
		return strings.TrimSpace(bare)
	}
	return s
}
