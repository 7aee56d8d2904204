// Command bench times whole rankspan processes against their targets, with the last release
// and the R packages ICRanks and csranks beside them. It checks every answer that has a
// reference, and prints Markdown tables. Run it from the root of the repository:
//
//	go run ./scripts/bench [-run REGEXP]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"time"

	"github.com/rankspan/rankspan/internal/testing/release"
)

const module = "github.com/rankspan/rankspan"

// bench is one run of the benchmark.
type bench struct {
	out       io.Writer
	work      string // holds the generated tables and the outputs
	programs  string // the folder of those that are timed
	data      string // the reference data
	chosen    *regexp.Regexp
	peerLimit time.Duration
}

func main() {
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	pattern := flags.String("run", "", "run only the rows that match this regular expression")
	b := &bench{out: os.Stdout}
	flags.StringVar(&b.data, "data", "../shared/data", "folder of reference data; rows that need it are skipped without it")
	flags.DurationVar(&b.peerLimit, "peer-limit", 40*time.Second, "stop a peer after this long")
	err := flags.Parse(os.Args[1:])
	if err == nil {
		b.chosen, err = regexp.Compile(*pattern)
	}
	if err == nil {
		err = b.run()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run() (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.work, err = os.MkdirTemp("", "rankspan-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.work)) }()

	// Releases are built with cgo off.
	b.programs = filepath.Join(b.work, "current")
	if err := errors.Join(os.Setenv("CGO_ENABLED", "0"), release.Build(".", b.programs)); err != nil {
		return err
	}
	fmt.Fprintf(b.out, "%s, %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, section := range []func(context.Context) error{b.times, b.large, b.ratios, b.peers, b.inside} {
		if err := section(ctx); err != nil {
			return err
		}
	}
	return nil
}
