package jsonlog

import (
	"log/slog"
	"regexp"
	"strings"
)

func levelOf(v any) (slog.Level, bool) {
	name, _ := v.(string)
	switch strings.ToLower(name) {
	case "trace", "trc", "trac":
		return slog.LevelDebug - 4, true
	case "dbg", "debu":
		return slog.LevelDebug, true
	case "information", "notice", "inf":
		return slog.LevelInfo, true
	case "warning", "wrn":
		return slog.LevelWarn, true
	case "err", "erro":
		return slog.LevelError, true
	}
	if aboveError(name) {
		// slog has no name above this, and a check that no error was logged must see them.
		return slog.LevelError, true
	}
	var level slog.Level
	err := level.UnmarshalText([]byte(name))
	return level, err == nil
}

func aboveError(v any) bool {
	name, _ := v.(string)
	switch strings.ToLower(name) {
	case "dpanic", "panic", "pnc", "pani", "fatal", "ftl", "fata", "crit", "critical", "alert", "emergency":
		return true
	}
	return false
}

var (
	colour = regexp.MustCompile("\x1b\\[[0-9;]*m")

	// Where text formats put the level.
	levelPlaces = []*regexp.Regexp{
		regexp.MustCompile(`^(?:(?:time|ts)=(?:"[^"]*"|\S+) )?level=(\S+)`),                     // logrus, slog's text handler, go-kit
		regexp.MustCompile(`^(?:(?:\d\S*|<nil>)\s+){0,2}\[?([A-Z]+(?:[+-]\d+)?)(?:[\s\[\]]|$)`), // zerolog's console; logrus on a terminal
		regexp.MustCompile(`^(?:\d\S*\t)?([a-z]+)\t`),                                           // zap's console
	}
)

// speltLevel returns the level that a line of text gives, or nil. A check that no error was logged must not
// hold only because a logger was left writing text.
func speltLevel(line []byte) *slog.Level {
	line = colour.ReplaceAll(line, nil)
	for _, place := range levelPlaces {
		if found := place.FindSubmatch(line); found != nil {
			if level, ok := levelOf(string(found[1])); ok {
				return &level
			}
		}
	}
	return nil
}
