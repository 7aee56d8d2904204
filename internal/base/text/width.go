package text

import "github.com/mattn/go-runewidth"

// widths ignores the locale, which must not change a file's bytes.
var widths = &runewidth.Condition{StrictEmojiNeutral: true}

// Width is the number of a terminal's cells that s fills.
func Width(s string) int { return widths.StringWidth(s) }

// Shorten cuts s, if it must, to a width that includes the ellipsis.
func Shorten(s string, width int, ellipsis string) string { return widths.Truncate(s, width, ellipsis) }
