package text

import "testing"

func TestTerminal(t *testing.T) {
	for in, want := range map[string]string{
		"St Mary's 東京 👩‍⚕️":     "St Mary's 東京 👩‍⚕️",
		"a\x1b[2Jb\x07":         "a[2Jb",
		"a\u009b31m\x7f\x00":    "a31m",
		"a\tb\r\nc\u2028d":      "a b  c d",
		"a\u202eb\u2066c\u200f": "abc",
		"a\x9bb":                "a\ufffdb",
	} {
		if got := Terminal(in); got != want {
			t.Errorf("Terminal(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestCell(t *testing.T) {
	for _, s := range []string{"", "007", "a=b", "-5", "+1.5", " x", "'=1", "東京"} {
		if got := Cell(s); got != s {
			t.Errorf("Cell(%q) = %q, want it unchanged", s, got)
		}
	}
	for _, s := range []string{"=1+1", "+A1", "-2+3", "-", "@SUM(A1)", "\t1", "\r1", "  =1", "\ufeff=1", "\x00=1", "＝1", "-1.2.3"} {
		if got := Cell(s); got != "'"+s {
			t.Errorf("Cell(%q) = %q, want an apostrophe first", s, got)
		}
	}
}

func TestCount(t *testing.T) {
	for n, want := range map[uint64]string{0: "0", 999: "999", 1000: "1,000", 1 << 63: "9,223,372,036,854,775,808"} {
		if got := Count(n); got != want {
			t.Errorf("Count(%d) = %q, want %q", n, got, want)
		}
	}
}
