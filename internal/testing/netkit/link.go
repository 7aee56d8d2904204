package netkit

import (
	"context"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Link is a loopback proxy that stands for the wire to one server.
type Link struct {
	Address string // dial this in place of the server

	rate    atomic.Int64
	stalled atomic.Bool
}

// NewLink passes connections on to target until the test ends.
func NewLink(t testing.TB, target string) *Link {
	t.Helper()
	l := &Link{Address: FreeAddress(t)}
	listener, err := net.Listen("tcp", l.Address)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(t.Context()))
	var running sync.WaitGroup
	running.Go(func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			running.Go(func() { l.serve(ctx, near, target) })
		}
	})
	t.Cleanup(func() {
		cancel()
		_ = listener.Close() // this only ends Accept
		running.Wait()
	})
	return l
}

// Limit holds each direction of each connection to a rate. Zero lifts the limit.
func (l *Link) Limit(bytesPerSecond int) { l.rate.Store(int64(bytesPerSecond)) }

// Stall stops all bytes and closes nothing, as a partition does, or lets them go on.
func (l *Link) Stall(stalled bool) { l.stalled.Store(stalled) }

func (l *Link) serve(ctx context.Context, near net.Conn, target string) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = near.Close() })
	far, err := (&net.Dialer{}).DialContext(ctx, "tcp", target)
	if err != nil {
		l.pause(ctx, 0) // a partition hides even a refusal
		return
	}
	context.AfterFunc(ctx, func() { _ = far.Close() })
	go func() {
		l.carry(ctx, far, near)
		cancel()
	}()
	l.carry(ctx, near, far)
}

// carry copies until either end closes.
func (l *Link) carry(ctx context.Context, to, from net.Conn) {
	buffer := make([]byte, 16<<10)
	for {
		piece, perByte := buffer, time.Duration(0)
		if rate := l.rate.Load(); rate > 0 {
			piece, perByte = buffer[:min(len(buffer), int(1+rate/20))], time.Second/time.Duration(rate)
		}
		n, readErr := from.Read(piece)
		l.pause(ctx, time.Duration(n)*perByte)
		if _, err := to.Write(piece[:n]); err != nil || readErr != nil {
			return
		}
	}
}

// pause waits for the given time, and then for as long as the link is stalled.
func (l *Link) pause(ctx context.Context, least time.Duration) {
	for time.Sleep(least); l.stalled.Load() && ctx.Err() == nil; {
		time.Sleep(50 * time.Millisecond)
	}
}
