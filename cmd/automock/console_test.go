package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

func TestShortRunShowsNoProgress(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		var screen strings.Builder
		c := &console{w: &screen}
		stop := c.showProgress()
		c.Progress("loading packages")
		time.Sleep(patience / 2)
		stop()

		require.Empty(t, screen.String())
	})
}

func TestLongRunShowsProgressAndErasesIt(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		var screen strings.Builder
		c := &console{w: &screen}
		stop := c.showProgress()
		c.Progress("loading")
		time.Sleep(patience + patience/2)
		c.Warn("skipped")
		c.Progress("2/9 app")
		time.Sleep(patience)
		stop()

		erase := "\r" + strings.Repeat(" ", len("automock: 1s loading")) + "\r"
		require.Equal(t, "automock: 1s loading"+erase+"automock: warning: skipped\nautomock: 2s 2/9 app"+erase, screen.String())
	})
}

func TestFileIsNoTerminal(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)

	require.False(t, isTerminal(log))
	require.NoError(t, log.Close())
}
