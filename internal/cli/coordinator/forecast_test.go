package coordinator

import (
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
)

func TestLongWorkIsNotedAndHopelessWorkRefused(t *testing.T) {
	for _, c := range []struct {
		work          time.Duration
		threads       int
		note, refusal string
	}{
		{9 * time.Minute, 1, "", ""},
		{30 * time.Minute, 1, "binary needs roughly 30 minutes of one core", ""},
		{30 * time.Hour, 2, "30 hours", ""},
		{30 * time.Hour, 1, "", "A run of over a day needs --addr"},
		{100 * day, elsewhere, "100 days", ""},
	} {
		note, err := judgeWork(job.Binary, c.work, c.threads)
		if (note == "") != (c.note == "") || !strings.Contains(note, c.note) ||
			fault.IsInvalid(err) != (c.refusal != "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%+v: got %q, %v", c, note, err)
		}
	}
}
