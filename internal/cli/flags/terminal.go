package flags

import (
	"io"
	"os"

	"golang.org/x/term"
)

// usualWidth stands in where a terminal does not know its size.
const usualWidth = 80

// TerminalWidth is the columns of w, or 0 if it is no terminal.
func TerminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width <= 0 {
		return usualWidth
	}
	return width
}

// DumbTerminal reports whether the terminal can only print lines.
func DumbTerminal() bool { return os.Getenv("TERM") == "dumb" }
