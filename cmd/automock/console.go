package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const (
	// patience is how long a run goes before it shows progress, and how often it redraws.
	patience = time.Second
	// progressWidth keeps the progress on one row of a narrow terminal, where it can be erased.
	progressWidth = 72
)

// A console prints what a run reports.
type console struct {
	w       io.Writer
	dir     string // paths below it are shortened
	verbose bool

	mu     sync.Mutex
	status string
	drawn  int // the width of the progress line on the screen
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
}

// showProgress keeps a line of progress on the screen until the function that it returns is called.
func (c *console) showProgress() (stop func()) {
	start, ticker, done := time.Now(), time.NewTicker(patience), make(chan struct{})
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-ticker.C:
				c.draw(time.Since(start))
			case <-done:
				return
			}
		}
	}()
	return func() {
		ticker.Stop()
		close(done)
		<-stopped
		c.write("")
	}
}

func (c *console) draw(elapsed time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	line := fmt.Sprintf("%.*s", progressWidth, fmt.Sprintf("automock: %v %s", elapsed.Round(time.Second), c.status))
	c.replaceProgress(line)
	c.drawn = len(line)
}

func (c *console) write(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.replaceProgress(text)
}

// replaceProgress erases with spaces, which every terminal understands.
func (c *console) replaceProgress(text string) {
	if c.drawn > 0 {
		text = "\r" + strings.Repeat(" ", c.drawn) + "\r" + text
		c.drawn = 0
	}
	_, _ = io.WriteString(c.w, text) // there is nowhere left to report a failure
}

func (c *console) say(text string) {
	if filepath.Dir(c.dir) != c.dir {
		text = strings.ReplaceAll(text, c.dir+string(filepath.Separator), "")
	}
	for line := range strings.SplitSeq(text, "\n") {
		c.write("automock: " + line + "\n")
	}
}

func (c *console) fail(err error) { c.say(err.Error()) }

// Progress sets what the progress line says.
func (c *console) Progress(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.status = text
}

// Warn prints a warning.
func (c *console) Warn(text string) { c.say("warning: " + text) }

// Note prints under -v.
func (c *console) Note(text string) {
	if c.verbose {
		c.say(text)
	}
}
