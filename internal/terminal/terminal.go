// Package terminal shows progress and notices on standard error, and results on
// standard output.
package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	redrawTime = 100 * time.Millisecond
	lineTime   = 2 * time.Second // before the first plain line of progress; later ones grow rarer
)

// A Terminal is safe for concurrent use.
type Terminal struct {
	out, errs io.Writer
	quiet     bool
	live      bool // progress is one line, redrawn

	mu        sync.Mutex
	activity  string // what goes on while there is no progress to tell
	meter     meter
	hindrance string
	drawn     bool
	stop      func()
}

// New returns a terminal. A quiet one shows no progress and no notices.
func New(out, errs io.Writer, quiet bool) *Terminal {
	return &Terminal{out: out, errs: errs, quiet: quiet, live: width(errs) > 0 && os.Getenv("TERM") != "dumb"}
}

// width returns 0 if w is no terminal.
func width(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		columns, _, _ := term.GetSize(int(file.Fd()))
		return columns
	}
	return 0
}

// Plain keeps control characters in users' text from steering the terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Errors returns standard error, for logs.
func (t *Terminal) Errors() io.Writer { return errorWriter{t} }

type errorWriter struct{ t *Terminal }

func (w errorWriter) Write(data []byte) (int, error) {
	w.t.mu.Lock()
	defer w.t.mu.Unlock()
	w.t.erase()
	return w.t.errs.Write(data)
}

// Notice tells the user something that is no result.
func (t *Terminal) Notice(text string) {
	if !t.quiet {
		fmt.Fprintln(t.Errors(), Plain(text))
	}
}

// Result ends the progress display and writes to standard output.
func (t *Terminal) Result(text string) error {
	t.Close()
	_, err := io.WriteString(t.out, text)
	return err
}

// Activity says what goes on, if it lasts.
func (t *Terminal) Activity(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.activity = text
	t.start()
}

// Receiving says how many bytes of samples have come.
func (t *Terminal) Receiving(received, total int64) {
	t.Activity(fmt.Sprintf("receiving samples: %s of %s",
		humanize.IBytes(uint64(received)), humanize.IBytes(uint64(total))))
}

// Progress says how far a study has come.
func (t *Terminal) Progress(p protocol.Progress) {
	t.mu.Lock()
	t.activity = ""
	t.meter.note(p, time.Now())
	t.start()
	// A hindrance in the first moments is only a cluster that is starting.
	// One that has stalled the study is the run's error.
	fresh := p.Hindrance != "" && !p.Stalled && p.Hindrance != t.hindrance && time.Since(t.meter.began) > time.Second
	if fresh {
		t.hindrance = p.Hindrance
	}
	t.mu.Unlock()
	if fresh {
		t.Notice(p.Hindrance)
	}
}

func (t *Terminal) start() {
	if t.quiet || t.stop != nil {
		return
	}
	stop, began := make(chan struct{}), time.Now()
	t.stop = func() { close(stop) }
	go func() {
		for {
			pause := redrawTime
			if !t.live {
				pause = min(max(lineTime, time.Since(began)/4), time.Minute)
			}
			select {
			case <-stop:
				return
			case <-time.After(pause):
				t.draw()
			}
		}
	}()
}

func (t *Terminal) draw() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stop == nil {
		return
	}
	line := t.activity
	if line == "" {
		line = t.meter.line(time.Now())
	}
	if !t.live {
		fmt.Fprintln(t.errs, line)
		return
	}
	fmt.Fprintf(t.errs, "\r%.*s\x1b[K", max(width(t.errs)-1, 1), line)
	t.drawn = true
}

func (t *Terminal) erase() {
	if t.drawn {
		fmt.Fprint(t.errs, "\r\x1b[K")
		t.drawn = false
	}
}

// Close ends the progress display.
func (t *Terminal) Close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.erase(); t.stop != nil {
		t.stop()
		t.stop = nil
	}
}
