package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
)

// peerScript reads a table as y and se, and any covariance as V, makes a package's call, and
// prints the seconds that the call alone took. ICRanks wants independent estimates sorted.
const peerScript = `suppressMessages(library(%s)); files <- commandArgs(TRUE); table <- read.csv(files[1]); ` +
	`if (length(files) > 1) V <- as.matrix(read.csv(files[2], row.names = 1)) else table <- table[order(table[[2]]), ]; ` +
	`y <- table[[2]]; se <- table$se; cat("\n", system.time(%s)[["elapsed"]])`

// peers times the R packages and rankspan on the same tables.
func (b *bench) peers(ctx context.Context) error {
	const quiet = ", control = list(trace = FALSE))"
	fmt.Fprint(b.out, "\n| work and peer | rankspan | peer | peer's call alone | peer's peak memory |\n| --- | --- | --- | --- | --- |\n")
	exact := `ic.ranks(y, se, "ApproximateLR", ApproxAlgo = "Exact"` + quiet
	for _, row := range []struct {
		work
		peer, what, call string
	}{
		{work{table: pisa}, "ICRanks", "exact ordered", exact},
		{work{table: commute, flags: blocks}, "ICRanks", "exact ordered", exact},
		{work{table: source{name: "synthetic-1000"}, flags: bracket + " --no-adjust"}, "ICRanks", "upper bound", `ic.ranks(y, se, "BoundLR", BoundChoice = "Upper"` + quiet},
		{work{table: source{name: "synthetic-100"}, flags: stepdown}, "ICRanks", "sequential Tukey", `ic.ranks(y, se, "SeqTukey"` + quiet},
		{work{table: source{name: "synthetic-100"}, flags: stepdown + " --draws 1000"}, "csranks", "step-down", `csranks(y, diag(se^2), R = 1000)`},
		{work{table: source{name: "synthetic-100"}, flags: distinct}, "ICRanks", "TukeyNoTies", `ic.ranks(y, se, "TukeyNoTies"` + quiet},
		{work{table: correlated(100), flags: "--draws 1000"}, "csranks", "step-down", `csranks(y, V, R = 1000)`},
		{work{table: dense(100), flags: marginal + " --draws 1000"}, "csranks", "marginal", `csranks(y, diag(se^2), simul = FALSE, R = 1000)`},
		{work{table: counts(300), flags: "--data counts"}, "csranks", "multinomial", `csranks_multinom(y)`},
	} {
		err := b.row(fmt.Sprintf("%v; %s, %s", row.work, row.peer, row.what), func() (string, error) {
			ours, err := b.measure(ctx, row.work)
			if err != nil {
				return "", err
			}
			theirs, err := b.peer(ctx, row.table, row.peer, row.call)
			return short(ours.time) + " | " + theirs, err
		})
		if err != nil {
			return err
		}
	}
	return b.row(work{table: pisa, flags: binary}.String()+"; plain enumeration", func() (string, error) {
		ours, err := b.measure(ctx, work{table: pisa, flags: binary})
		if err != nil {
			return "", err
		}
		rate, err := plainRate()
		return fmt.Sprintf("%s | %.1f hours, extrapolated from %.1f million hypotheses a second | |", short(ours.time), 0x1p37/rate/3600, rate/1e6), err
	})
}

// peer returns three cells about a package's call.
func (b *bench) peer(ctx context.Context, table source, name, call string) (string, error) {
	if installed := exec.CommandContext(ctx, "Rscript", "-e", "library("+name+")").Run() == nil; !installed {
		return name + " is not installed | |", nil
	}
	paths, err := b.files(table)
	if err != nil {
		return "", err
	}
	limited, cancel := context.WithTimeout(ctx, b.peerLimit)
	defer cancel()
	var output strings.Builder
	cmd := exec.CommandContext(limited, "Rscript", append([]string{"-e", fmt.Sprintf(peerScript, name, call)}, paths...)...)
	cmd.Stdout, cmd.WaitDelay = &output, time.Second
	u, _, err := timed(cmd)
	if errors.Is(limited.Err(), context.DeadlineExceeded) {
		return "over " + short(b.peerLimit) + " | |", nil
	}
	if err != nil {
		return "", err
	}
	printed := output.String()
	seconds, err := strconv.ParseFloat(printed[strings.LastIndexByte(printed, ' ')+1:], 64)
	return fmt.Sprintf("%s | %.3g s | %v", short(u.time), seconds, u.memory), err
}

// plainRate is the hypotheses a second of an enumeration that decodes each code, on one thread.
func plainRate() (float64, error) {
	const units = 25
	table := testkit.Uniform(units, 20, 1)
	sample, sampleErr := lr.NewSample(table.Estimates, table.SEs)
	q, err := lr.NewCritical(0.05, units)
	if err := errors.Join(sampleErr, err); err != nil {
		return 0, err
	}
	began := time.Now()
	testkit.Enumerate(sample, q)
	return (1 << (units - 1)) / time.Since(began).Seconds(), nil
}
