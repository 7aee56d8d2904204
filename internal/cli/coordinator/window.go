package coordinator

import (
	"io"
	"os"

	pretty "github.com/jedib0t/go-pretty/v6/text"
	"github.com/mattn/go-runewidth"

	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/output/report"
)

// windowOf describes w if it is a terminal, and is zero otherwise.
func windowOf(w io.Writer) report.Window {
	width := flags.TerminalWidth(w)
	if width == 0 {
		return report.Window{}
	}
	return report.Window{
		Width: width,
		Color: os.Getenv("NO_COLOR") == "" && !flags.DumbTerminal() && pretty.ANSICodesSupported,
		ASCII: flags.DumbTerminal() || runewidth.EastAsianWidth,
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
