//go:build browser

package page

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/output/view"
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
	Type       string `json:"type,omitempty"`
	Key        string `json:"key,omitempty"`
	KeyCode    int    `json:"windowsVirtualKeyCode,omitempty"`
	Await      bool   `json:"awaitPromise,omitempty"`
	*screen
}

type screen struct {
	Width  int  `json:"width"`
	Height int  `json:"height"`
	Scale  int  `json:"deviceScaleFactor"`
	Mobile bool `json:"mobile"`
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
	Data                []byte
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
	return b.call("Runtime.evaluate", params{Expression: "Promise.resolve(" + expression + ").then(String)", Await: true}).Result.Value
}

func (b *browser) resize(width int) {
	b.t.Helper()
	b.call("Emulation.setDeviceMetricsOverride", params{screen: &screen{Width: width, Height: 844, Scale: 1, Mobile: width < 500}})
}

// press presses keys, one after another.
func (b *browser) press(keys ...string) {
	b.t.Helper()
	codes := map[string]int{"Tab": 9, "Enter": 13, "Escape": 27, " ": 32, "ArrowUp": 38, "ArrowDown": 40}
	for _, key := range keys {
		b.call("Input.dispatchKeyEvent", params{Type: "keyDown", Key: key, KeyCode: codes[key], Text: map[string]string{"Enter": "\r", " ": " "}[key]})
		b.call("Input.dispatchKeyEvent", params{Type: "keyUp", Key: key, KeyCode: codes[key]})
	}
}

// print returns the text of each printed page.
func (b *browser) print() []string {
	b.t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		testkit.Missing(b.t, "pdftotext")
	}
	cmd := exec.CommandContext(b.t.Context(), "pdftotext", "-layout", "-", "-")
	cmd.Stdin = bytes.NewReader(b.call("Page.printToPDF", params{}).Data)
	out, err := cmd.Output()
	must(b.t, err)
	return strings.Split(strings.TrimSuffix(string(out), "\f"), "\f")
}

func (b *browser) open(d *view.Document) {
	b.t.Helper()
	b.load(written(b.t, d))
}

// load shows a page, and checks that it loads alone and without complaint.
func (b *browser) load(page string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	must(b.t, os.WriteFile(path, []byte(page), 0o600))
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
