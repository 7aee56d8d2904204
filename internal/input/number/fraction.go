package number

import "strings"

// ParseFraction reads events out of trials: 357/500 or 357 of 500, also with a
// percentage before or after it and one of the two in brackets.
func ParseFraction(text string) (events, trials float64, ok bool) {
	if len(text) > longestMeasured || !strings.Contains(text, "/") && !strings.Contains(text, " of ") {
		return 0, 0, false
	}
	text = strings.Trim(strings.Map(plainRune, text), " *")
	if outer, inner, found := strings.Cut(strings.TrimSuffix(text, ")"), "("); found {
		if !strings.Contains(outer, "/") && !strings.Contains(outer, " of ") {
			outer, inner = inner, outer
		}
		if _, isShare := whole(inner); !isShare {
			return 0, 0, false
		}
		text = outer
	}
	left, right, _ := strings.Cut(strings.Replace(strings.Replace(text, " out of ", "/", 1), " of ", "/", 1), "/")
	events, leftOK := count(left)
	trials, rightOK := count(right)
	return events, trials, leftOK && rightOK
}

// count reads a whole number. One with a leading zero is part of a date or a code.
func count(s string) (float64, bool) {
	s = strings.TrimSpace(s)
	length, _ := grouped(s)
	if s == "" || length != len(s) || len(s) > 15 || s[0] == '0' && len(s) > 1 {
		return 0, false
	}
	n, ok := whole(s)
	return n.Value, ok
}

// IsFraction reports whether a text looks like events out of trials, and not like the season 2019/20.
func IsFraction(text string) bool {
	events, trials, ok := ParseFraction(text)
	return ok && events <= trials && (events < 1900 || events > 2100 || trials != events+1)
}
