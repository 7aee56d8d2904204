package cli

import (
	"io"
	"os"

	pretty "github.com/jedib0t/go-pretty/v6/text"
	"github.com/mattn/go-runewidth"
	"golang.org/x/term"

	"github.com/rankspan/rankspan/internal/report"
)

// usualWidth stands in where a terminal does not know its size.
const usualWidth = 80

// windowOf describes w if it is a terminal, and is zero otherwise.
func windowOf(w io.Writer) report.Window {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return report.Window{}
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width <= 0 {
		width = usualWidth
	}
	return report.Window{
		Width: width,
		Color: os.Getenv("NO_COLOR") == "" && !dumbTerminal() && pretty.ANSICodesSupported,
		ASCII: dumbTerminal() || runewidth.EastAsianWidth,
	}
}

// windowAt is windowOf for a path, such as /dev/tty.
func windowAt(path string) report.Window {
	// Opening anything but a device could block, or be seen by a pipe's reader.
	if info, err := os.Stat(path); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return report.Window{}
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return report.Window{}
	}
	defer func() { _ = file.Close() }()
	return windowOf(file)
}

func dumbTerminal() bool { return os.Getenv("TERM") == "dumb" }
