package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/testing/release"
)

// large times the runs that need a cluster, beside the last release.
func (b *bench) large(ctx context.Context) error {
	const (
		none  = 0 // the release refuses it, or would take days
		whole = 1
	)
	fmt.Fprintf(b.out, "\n| large run | time | CPU time | peak memory | %s: time | CPU time | peak memory |\n%s|\n", lastRelease(), strings.Repeat("| --- ", 7))
	for _, row := range []struct {
		work
		ours, theirs int // each runs one of so many shares
	}{
		{work{table: hard(56), flags: binary}, whole, 128},
		{work{table: hard(60), flags: binary}, 32, none},
		{work{table: dense(10_000), flags: full}, whole, whole},
		{work{table: even(10_000), flags: full}, whole, whole},
		{work{table: dense(100_000), flags: full}, whole, none},
		{work{table: dense(100_000), flags: stepdown}, whole, whole},
		{work{table: dense(1_000_000), flags: stepdown}, whole, whole},
	} {
		err := b.row(row.String(), func() (string, error) {
			ours, answer, err := b.part(ctx, row.work, row.ours)
			if err != nil || row.theirs == none {
				return ours + " | | |", err
			}
			if err := b.buildRelease(); errors.Is(err, errNoHistory) {
				return fmt.Sprintf("%s | %v | |", ours, err), nil
			} else if err != nil {
				return "", err
			}
			theirs, released, err := b.released().part(ctx, row.work, row.theirs)
			if err == nil && row.ours == whole && row.theirs == whole && answer != released {
				err = errors.New("the release gives another answer")
			}
			return ours + " | " + theirs, err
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

// checksum stands for an answer, which would otherwise count in the next child's peak memory.
type checksum [sha256.Size]byte

// part returns three cells about the work, and the checksum of a whole run's answer. With several
// shares it times one task of a batch run, whose share is pieces from all over the job.
func (b *bench) part(ctx context.Context, w work, shares int) (cells string, answer checksum, err error) {
	if shares == 1 {
		u, err := b.measure(ctx, w)
		if err != nil {
			return "", answer, err
		}
		file, err := os.Open(b.answer())
		if err != nil {
			return "", answer, err
		}
		hash := sha256.New()
		_, err = io.Copy(hash, file)
		return u.String(), checksum(hash.Sum(nil)), errors.Join(err, file.Close())
	}
	path, err := b.file(w.table)
	if err != nil {
		return "", answer, err
	}
	plan := filepath.Join(b.work, "job.plan")
	if _, _, err := timed(b.program(ctx, "coordinator", slices.Concat([]string{"plan", path, "--out", plan}, w.args())...)); err != nil {
		return "", answer, err
	}
	u, _, err := timed(b.program(ctx, "worker", "shard", plan, "--index", "0", "--count", strconv.Itoa(shares), "--out", b.work))
	return fmt.Sprintf("%d × %s | %[1]d × %[3]s | %v", shares, short(u.time), short(u.cpu), u.memory), answer, err
}
