package main

import (
	"context"
	"errors"
	"net"
	"os"
	"os/exec"
)

// cluster is one coordinator and some one-thread workers, on loopback.
type cluster struct {
	addr      string
	processes []*exec.Cmd
}

// start returns once the coordinator answers. Call stop even if it fails.
func (c *cluster) start(ctx context.Context, b *bench, workers int) error {
	dataDir, err := os.MkdirTemp(b.work, "data-")
	if err != nil {
		return err
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	c.addr = free.Addr().String()
	err = errors.Join(free.Close(), c.add(b.program(ctx, "coordinator", "serve", "--data-dir", dataDir, "--listen", c.addr)))
	if err != nil {
		return err
	}
	if _, _, err := timed(b.program(ctx, "coordinator", "status", "--addr", c.addr, "--connect-timeout", "1m")); err != nil {
		return err
	}
	for range workers {
		err = errors.Join(err, c.add(b.program(ctx, "worker", "run", "--addr", c.addr, "--threads", "1")))
	}
	return err
}

func (c *cluster) add(cmd *exec.Cmd) error {
	err := cmd.Start()
	if err == nil {
		c.processes = append(c.processes, cmd)
	}
	return err
}

// stop ends the processes and returns the highest of their peaks.
func (c *cluster) stop() (peak size) {
	for _, cmd := range c.processes {
		// Both fail only because the process has ended.
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		peak = max(peak, peakMemory(cmd.ProcessState))
	}
	return peak
}
