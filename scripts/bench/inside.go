package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/rankspan/rankspan/internal/testing/release"
)

// inside runs the Go benchmarks of what a whole process does not show.
func (b *bench) inside(context.Context) error {
	for _, part := range []struct{ label, folder string }{{"reading", "input"}, {"cluster", "testing/clustertest"}} {
		if !b.chosen.MatchString(part.label) {
			continue
		}
		output, err := release.Run(".", "go", "test", "-run", "^$", "-bench", ".", "-benchtime", "3x", module+"/internal/"+part.folder)
		if err != nil {
			return err
		}
		fmt.Fprintln(b.out)
		for line := range strings.Lines(output) {
			if strings.HasPrefix(line, "Benchmark") {
				fmt.Fprint(b.out, "    ", line)
			}
		}
	}
	return nil
}
