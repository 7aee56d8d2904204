package coordinator

import (
	"context"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/output/report"
)

func TestInterruptWhileWritingKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("ranks.csv", []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	cmd := &cobra.Command{}
	cmd.SetContext(ctx)
	err := (&outputFlags{out: "ranks.csv"}).deliver(cmd, func(w io.Writer, _ report.Window) error {
		_, first := w.Write(make([]byte, 1<<20))
		interrupt()
		_, second := w.Write([]byte("the rest"))
		return errors.Join(first, second)
	})
	content, _ := os.ReadFile("ranks.csv")
	if files, _ := os.ReadDir("."); !errors.Is(err, context.Canceled) || string(content) != "old" || len(files) != 1 {
		t.Errorf("error %v, %d bytes, files %v", err, len(content), files)
	}
}
