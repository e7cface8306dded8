package jsonlog_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/record/jsonlog"
)

func TestEverySpellingOfALevel(t *testing.T) {
	for want, names := range map[slog.Level]string{
		slog.LevelDebug - 4: "trace TRC TRAC DEBUG-4",
		slog.LevelDebug:     "debug DBG DEBU",
		slog.LevelInfo:      "info Information notice INF",
		slog.LevelWarn:      "warn WARNING WRN",
		slog.LevelError:     "error ERR ERRO dpanic panic PNC PANI fatal FTL FATA crit critical alert emergency",
	} {
		for name := range strings.FieldsSeq(names) {
			for _, key := range []string{"level", "severity", "lvl", "@level", "log.level"} {
				l := jsonlog.Parse(fmt.Appendf(nil, `{%q:%q}`, key, name))
				assert.Equal(t, want, l.Level, name)
				assert.Empty(t, l.Attrs, name)
			}
		}
	}
}

func TestTheLevelThatTextSpells(t *testing.T) {
	for _, line := range []string{
		`level=error msg=down`, `time="2026-01-02 03:04:05" level=error`, `ts=1 level=fatal`,
		"3:04AM ERR down", "<nil> ERR down", "\x1b[90m3:04AM\x1b[0m \x1b[31mERR\x1b[0m down", "ERRO[0000] down", "ERROR",
		"2026/01/02 03:04:05 ERROR down", "2026-01-02T03:04:05Z [ERROR] down", "1.7e+09\terror\tdown", "error\tdown",
	} {
		l := jsonlog.Parse([]byte(line))
		want := slog.LevelError
		assert.Equal(t, &want, l.Spelt, "%q", line)
		assert.Equal(t, slog.LevelInfo, l.Level, "text is kept whole, at INFO")
		assert.Equal(t, line, l.Message)
	}
	for _, line := range []string{"", "error rate is low", "no ERROR here", "3 ERRORS", "GET /users", "water level=error", "level=loud"} {
		assert.Nil(t, jsonlog.Parse([]byte(line)).Spelt, "%q", line)
	}
}

// encoding/json is the oracle: Parse may move a value, but must not lose one, make one up, or round an integer.
func FuzzParse(f *testing.F) {
	f.Add(`{"level":"warn","msg":"m","n":9007199254740993,"g":{"k":[1,2.5,{"x":null}],"e":{}}}`)
	f.Add(`{"ts":1767323045,"caller":"a.go:1","message":"m","msg":"mine","fields.msg":-0}`)
	f.Add(`{"source":{"function":"f","file":"a.go","line":1,"more":{"a":1,"b":2}},"time":"noon"}`)
	f.Add(" {\t\"\" : 1e999 , \"\\ud800\":18446744073709551616}\r")
	f.Add(strings.Repeat(`{"a":`, 20) + "1" + strings.Repeat("}", 20))
	f.Add(`{"n":` + strings.Repeat("9", 1001) + `}`)
	f.Add("3:04AM ERR down")
	f.Fuzz(func(t *testing.T, line string) {
		l := jsonlog.Parse([]byte(line))
		d := json.NewDecoder(strings.NewReader(line))
		d.UseNumber()
		var object map[string]any
		if !json.Valid([]byte(line)) || d.Decode(&object) != nil || object == nil {
			require.Equal(t, line, l.Message)
			require.Empty(t, l.Attrs)
			return
		}
		require.Nil(t, l.Spelt)
		got := map[string]bool{}
		for _, a := range append(l.Attrs, l.Header...) {
			leaves(a.Value, got)
		}
		for key, value := range object {
			text, isText := value.(string)
			if isText && (text == l.Message || key == "lvl" || key == "severity" || strings.HasSuffix(key, "level")) {
				continue
			}
			want := map[string]bool{}
			leaves(value, want)
			for leaf := range want {
				require.True(t, got[leaf], "%s, under %q, is not among %v", leaf, key, got)
			}
		}
		var compact bytes.Buffer
		require.NoError(t, json.Compact(&compact, []byte(line)))
		require.Equal(t, l, jsonlog.Parse(compact.Bytes()), "space changes nothing")
	})
}

// leaves notes the strings, bools and integers in v, as text.
func leaves(v any, into map[string]bool) {
	switch v := v.(type) {
	case map[string]any:
		for _, member := range v {
			leaves(member, into)
		}
	case []any:
		for _, element := range v {
			leaves(element, into)
		}
	case json.Number:
		if n, ok := new(big.Int).SetString(string(v), 10); ok {
			into[n.String()] = true
		}
	case float64:
	default:
		into[fmt.Sprint(v)] = true
	}
}
