package coordinator

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/spf13/cobra"
)

func TestInterruptEndsABlockedRead(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, keyboard := io.Pipe()
	t.Cleanup(func() { _ = keyboard.Close() })
	go func() {
		// The write returns once the reader has taken it, and so is waiting for more.
		_, _ = io.WriteString(keyboard, "name,estimate,se\na,1,1\n")
		interrupt()
	}()
	var flags inputFlags
	cmd := &cobra.Command{}
	flags.register(cmd)
	cmd.SetContext(ctx)
	cmd.SetIn(stdin)
	if table, err := flags.read(cmd, "-"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %d units and error %v", table.Len(), err)
	}
}
