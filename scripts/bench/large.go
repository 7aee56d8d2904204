package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rankspan/rankspan/internal/testing/release"
)

// large times the runs that need a cluster, beside the last release.
func (b *bench) large(ctx context.Context) error {
	const (
		alone = 0 // the release refuses it, or would take days
		whole = 1
	)
	fmt.Fprintf(b.out, "\n| large run | time | CPU time | peak memory | %s: time | CPU time | peak memory |\n%s|\n", lastRelease(), strings.Repeat("| --- ", 7))
	for _, row := range []struct {
		work
		shares int // the release runs one of so many
	}{
		{work{table: hard(56), flags: binary}, 64},
		{work{table: hard(60), flags: binary}, alone},
		{work{table: dense(10_000), flags: full}, whole},
		{work{table: even(10_000), flags: full}, whole},
		{work{table: dense(100_000), flags: full}, alone},
		{work{table: dense(100_000), flags: stepdown}, whole},
		{work{table: dense(1_000_000), flags: stepdown}, whole},
	} {
		err := b.row(row.String(), func() (string, error) {
			ours, err := b.measure(ctx, row.work)
			if err != nil || row.shares == alone {
				return ours.String() + " | | |", err
			}
			switch err := b.buildRelease(); {
			case errors.Is(err, errNoHistory):
				return fmt.Sprintf("%v | %v | |", ours, err), nil
			case err != nil:
				return "", err
			case row.shares != whole:
				theirs, err := b.releasedShare(ctx, row.work, row.shares)
				return fmt.Sprintf("%v | | %s, from 1/%d of the work | %v", ours, short(theirs.cpu*time.Duration(row.shares)), row.shares, theirs.memory), err
			}
			theirs, err := b.releasedWhole(ctx, row.work)
			return fmt.Sprintf("%v | %v", ours, theirs), err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

var errNoHistory = errors.New("no history")

func lastRelease() string { return release.Commits[len(release.Commits)-1] }

// released is the bench with the release's programs, once they are built.
func (b *bench) released() *bench {
	old := *b
	old.programs = filepath.Join(b.work, "released")
	return &old
}

func (b *bench) buildRelease() error {
	if _, err := os.Stat(b.released().programs); err == nil {
		return nil
	}
	if !release.Known(".", lastRelease()) {
		return errNoHistory
	}
	source, err := release.Export(".", lastRelease(), b.work)
	if err != nil {
		return err
	}
	return release.Build(source, b.released().programs)
}

// releasedWhole repeats the last work with the release, which must give the same bytes.
func (b *bench) releasedWhole(ctx context.Context, w work) (usage, error) {
	ours, oursErr := os.ReadFile(b.answer())
	u, runErr := b.released().measure(ctx, w)
	theirs, theirsErr := os.ReadFile(b.answer())
	if err := errors.Join(oursErr, runErr, theirsErr); err != nil || bytes.Equal(ours, theirs) {
		return u, err
	}
	return u, errors.New("the release gives another answer")
}

// releasedShare times one task of a batch run. Its share is pieces from all over the job.
func (b *bench) releasedShare(ctx context.Context, w work, shares int) (usage, error) {
	path, err := b.file(w.table)
	if err != nil {
		return usage{}, err
	}
	old, plan := b.released(), filepath.Join(b.work, "job.plan")
	if _, _, err := timed(old.program(ctx, "coordinator", slices.Concat([]string{"plan", path, "--out", plan}, w.args())...)); err != nil {
		return usage{}, err
	}
	u, _, err := timed(old.program(ctx, "worker", "shard", plan, "--index", "0", "--count", strconv.Itoa(shares), "--out", b.work))
	return u, err
}
