package report

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text is a user's text in a JSON document. It is written by AppendJSONString.
type Text string

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) { return AppendJSONString(nil, string(t)), nil }

// retype converts between strings and Text.
func retype[To, From ~string](from []From) []To {
	to := make([]To, len(from))
	for k, s := range from {
		to[k] = To(s)
	}
	return to
}

// AppendJSONString appends s as a JSON string that is safe in a web page and, unlike
// encoding/json's, on a terminal: C1 and direction controls are escaped too.
func AppendJSONString(b []byte, s string) []byte {
	b = append(b, '"')
	for {
		k := strings.IndexFunc(s, needsEscape)
		if k < 0 {
			return append(append(b, s...), '"')
		}
		r, size := utf8.DecodeRuneInString(s[k:])
		if b, s = append(b, s[:k]...), s[k+size:]; r == '"' || r == '\\' {
			b = append(b, '\\', byte(r))
		} else {
			b = fmt.Appendf(b, `\u%04x`, r)
		}
	}
}

func needsEscape(r rune) bool {
	if r < 0x7f {
		return r < ' ' || r == '"' || r == '\\' || r == '<'
	}
	return r == utf8.RuneError || unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
