package server

import (
	"log/slog"
	"net"
	"strings"
	"testing"
)

func TestRefusalsAreLoggedAtABoundedRate(t *testing.T) {
	var log strings.Builder
	r := newRefusals(slog.New(slog.NewTextHandler(&log, nil)))
	for k := range 1000 {
		r.note(&net.TCPAddr{IP: net.IPv4(127, 0, 0, byte(k/20)), Port: k}, "no certificate")
	}
	if lines := strings.Count(log.String(), "\n"); lines != refusalHosts || !strings.Contains(log.String(), "from=127.0.0.9:180") {
		t.Fatalf("%d lines:\n%s", lines, &log)
	}
	r.since = r.since.Add(-2 * refusalPeriod)
	if r.note(&net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}, "again"); !strings.HasSuffix(log.String(), "reason=again unlogged=819\n") {
		t.Errorf("after a pause:\n%s", &log)
	}
}
