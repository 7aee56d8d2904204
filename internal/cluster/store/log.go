package store

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
)

// raftLogger passes the Raft library's messages to log. Its news is our detail, and
// its errors, such as an unreachable peer, are our warnings until alive ends.
func raftLogger(alive context.Context, log *slog.Logger) hclog.Logger {
	logger := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: hclog.Off})
	logger.RegisterSink(&raftSink{alive: alive, log: log})
	return logger
}

type raftSink struct {
	alive context.Context
	log   *slog.Logger
	quiet repeatFilter
}

func (s *raftSink) Accept(_ string, from hclog.Level, message string, args ...any) {
	level := slog.LevelDebug
	routine := strings.HasPrefix(message, "heartbeat timeout reached") // at every start
	if from >= hclog.Warn && !routine && s.alive.Err() == nil && s.quiet.allow(message) {
		level = slog.LevelWarn
	}
	if !s.log.Enabled(context.Background(), level) {
		return
	}
	fields := make([]any, len(args))
	for k, arg := range args {
		if format, ok := arg.(hclog.Format); ok {
			arg = fmt.Sprintf(fmt.Sprint(format[0]), format[1:]...)
		}
		fields[k] = fmt.Sprint(arg)
	}
	s.log.Log(context.Background(), level, "raft: "+message, fields...)
}

// repeatFilter keeps a lasting fault from flooding the log.
type repeatFilter struct {
	mu   sync.Mutex
	seen map[string]bool
	from time.Time
}

func (f *repeatFilter) allow(message string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if time.Since(f.from) > 30*time.Second {
		f.seen, f.from = map[string]bool{}, time.Now()
	}
	seen := f.seen[message]
	f.seen[message] = true
	return !seen
}
