//go:build browser

package page

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// browser drives headless Chromium over its DevTools pipe: JSON messages, each ended by a zero byte.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	lastID   int
	events   []string // since the page was opened
}

type command struct {
	ID      int    `json:"id"`
	Session string `json:"sessionId,omitempty"`
	Method  string `json:"method"`
	Params  params `json:"params"`
}

type params struct {
	URL        string `json:"url,omitempty"`
	Target     string `json:"targetId,omitempty"`
	Flatten    bool   `json:"flatten,omitempty"`
	Expression string `json:"expression,omitempty"`
	Text       string `json:"text,omitempty"`
}

type message struct {
	ID     int
	Method string
	Error  json.RawMessage
	Result result
}

type result struct {
	TargetID, SessionID string
	Result              struct{ Value string }
	ExceptionDetails    json.RawMessage
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startBrowser(t *testing.T) *browser {
	var program string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if program, _ = exec.LookPath(name); program != "" {
			break
		}
	}
	if program == "" {
		testkit.Missing(t, "Chromium")
	}
	commandsOut, commandsIn, err := os.Pipe()
	must(t, err)
	repliesOut, repliesIn, err := os.Pipe()
	must(t, err)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	// The sandbox cannot start as root or in most containers. No host name resolves.
	cmd := exec.CommandContext(ctx, program, "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--remote-debugging-pipe",
		"--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir="+t.TempDir())
	cmd.ExtraFiles = []*os.File{commandsOut, repliesIn}
	// Its children hold this open, so Wait ends only when none can still write to the profile.
	cmd.Stderr, cmd.WaitDelay = t.Output(), 30*time.Second
	must(t, cmd.Start())
	must(t, errors.Join(commandsOut.Close(), repliesIn.Close()))
	t.Cleanup(func() {
		defer cancel()
		// Chromium ends when its pipe does. How it ends says nothing about the page.
		t.Log("Chromium ended:", errors.Join(commandsIn.Close(), cmd.Wait(), repliesOut.Close()))
	})
	b := &browser{t: t, commands: commandsIn, replies: bufio.NewReader(repliesOut)}
	target := b.call("Target.createTarget", params{URL: "about:blank"}).TargetID
	b.session = b.call("Target.attachToTarget", params{Target: target, Flatten: true}).SessionID
	for _, domain := range []string{"Runtime", "Log", "Network"} {
		b.call(domain+".enable", params{})
	}
	return b
}

func (b *browser) call(method string, p params) result {
	b.t.Helper()
	b.lastID++
	request, err := json.Marshal(command{b.lastID, b.session, method, p})
	must(b.t, err)
	_, err = b.commands.Write(append(request, 0))
	must(b.t, err)
	for {
		raw, err := b.replies.ReadBytes(0)
		must(b.t, err)
		var m message
		must(b.t, json.Unmarshal(raw[:len(raw)-1], &m))
		switch {
		case m.ID != b.lastID:
			b.events = append(b.events, m.Method)
		case m.Error != nil || m.Result.ExceptionDetails != nil:
			b.t.Fatalf("%s: %s", request, raw)
		default:
			return m.Result
		}
	}
}

func (b *browser) eval(expression string) string {
	b.t.Helper()
	return b.call("Runtime.evaluate", params{Expression: "String(" + expression + ")"}).Result.Value
}

// open shows a result's page, and checks that it loads alone and without complaint.
func (b *browser) open(r *job.Result) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	must(b.t, os.WriteFile(path, []byte(written(b.t, r)), 0o600))
	b.events = nil
	b.call("Page.navigate", params{URL: "file://" + path})
	for b.eval("location.pathname + document.readyState") != path+"complete" {
		time.Sleep(20 * time.Millisecond)
	}
	requests := slices.DeleteFunc(slices.Clone(b.events), func(e string) bool { return e != "Network.requestWillBeSent" })
	if len(requests) != 1 || slices.Contains(b.events, "Runtime.exceptionThrown") || slices.Contains(b.events, "Log.entryAdded") {
		b.t.Fatalf("loading the page caused %q", b.events)
	}
}
