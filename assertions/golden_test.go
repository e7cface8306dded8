package assertions_test

import (
	"fmt"
	"log"
	"mime/multipart"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
)

func logsOf(messages ...string) *fakes.Recorder {
	r := fakes.NewRecorder()
	log := fakes.Slog(r)
	for _, message := range messages {
		log.Info(message)
	}
	return r
}

// inTempDir also turns updating off, which may be on for this package's own golden files.
func inTempDir(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("MOCKRIG_UPDATE", "")
}

func update(t *testing.T, src assertions.Source, file string) string {
	t.Helper()
	t.Setenv("MOCKRIG_UPDATE", "1")
	defer t.Setenv("MOCKRIG_UPDATE", "")
	assertions.Golden(t, src, file)
	return string(must(os.ReadFile(file)))
}

func golden(src assertions.Source, file string) func(tb) bool {
	return func(t tb) bool { return assertions.Golden(t, src, file) }
}

func TestGolden(t *testing.T) {
	s := newTranscript(t)
	inTempDir(t)
	const file = "new/folders/run.golden"
	s.fails("no file", golden(logsOf("a"), file))
	s.fails("no file, and no events", golden(logsOf(), file))
	t.Setenv("MOCKRIG_UPDATE", "0")
	assert.NotEmpty(t, outcome(t, golden(logsOf("a"), file)))
	assert.NoDirExists(t, "new")

	update(t, logsOf("longer", "than", "the", "next", "one"), file)
	assert.Equal(t, "log INFO \"a\"\nlog INFO \"b\"\nlog INFO \"c\"\n", update(t, logsOf("a", "b", "c"), file))
	assertions.Golden(t, logsOf("a", "b", "c"), file)
	s.fails("a change", golden(logsOf("a", "B", "c"), file))
	s.fails("one more", golden(logsOf("a", "b", "c", "d"), file))
	s.fails("one fewer", golden(logsOf("a", "b"), file))
	s.fails("another order", golden(logsOf("b", "a", "c"), file))
	s.fails("none", golden(logsOf(), file))

	long := strings.Repeat("long ", 100)
	update(t, logsOf(long+"x"+long), file)
	s.fails("a change that a timeline would cut off", golden(logsOf(long+"y"+long), file))

	require.NoError(t, os.WriteFile(file, []byte("log INFO \"caf\xe9\"\n"), 0o600))
	s.fails("a legacy code page", golden(logsOf("café"), file))
	s.misuse("no name", golden(logsOf(), ""))
	s.misuse("no fake", golden(fakes.NewRecorder(), file))
	half := logsOf()
	_, _ = fmt.Fprint(fakes.JSONLog(half), "{")
	s.misuse("half a line", golden(half, file))

	assert.Contains(t, outcome(t, golden(logsOf(), "new")), "could not be read")
	t.Setenv("MOCKRIG_UPDATE", "1")
	assert.Contains(t, outcome(t, golden(logsOf(), "new")), "could not be written")
}

func TestGoldenSeesAllOfALongTimeline(t *testing.T) {
	inTempDir(t)
	messages := strings.Fields(strings.Repeat("tick ", 2000))
	update(t, logsOf(messages...), "f")
	messages[1000] = "tock"
	assert.Contains(t, outcome(t, golden(logsOf(messages...), "f")), "From event 1001,")
	text := outcome(t, golden(logsOf(strings.Fields(strings.Repeat("tock ", 3000))...), "f"))
	assert.Contains(t, text, "the file has 2000 events, and the timeline 3000")
	assert.Less(t, strings.Count(text, "\n"), 90)
}

func TestGoldenReadsWhatEditorsWrite(t *testing.T) {
	inTempDir(t)
	r := logsOf("café", "two\r\nlines ")
	text := update(t, r, "f")
	var little, big []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		little, big = append(little, byte(unit), byte(unit>>8)), append(big, byte(unit>>8), byte(unit))
	}
	for name, variant := range map[string]string{
		"BOM and CRLF": "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"),
		"no last newline": strings.TrimSpace(text), "blank lines and spaces": strings.ReplaceAll(text, "\n", " \n\n"),
		"UTF-16LE": string(little), "UTF-16BE": string(big),
	} {
		require.NoError(t, os.WriteFile("f", []byte(variant), 0o600))
		assert.Empty(t, outcome(t, golden(r, "f")), name)
		assert.NotEmpty(t, outcome(t, golden(logsOf("cafe", "two\r\nlines "), "f")), name)
	}
}

func TestGoldenIsTheSameOnEveryRun(t *testing.T) {
	inTempDir(t)
	run := func(n int) *fakes.Recorder {
		r, tracer := traced()
		ctx, span := tracer.Start(t.Context(), "s")
		defer span.End()
		now, id := time.Now().Add(time.Duration(n)*time.Hour), span.SpanContext()
		fakes.Slog(r).InfoContext(ctx, fmt.Sprint("started at ", now), "at", now, "took", time.Duration(n), "text", now.Format(time.RFC3339Nano),
			"trace_id", id.TraceID(), "span_id", id.SpanID().String(), "where", fmt.Sprintf("/home/%d/a.go:%d", n, n),
			"pointer", &order{ID: "7"}, "map", map[string]int{"a": 1, "b": 2, "c": 3}, "chan", make(chan int))
		std := fakes.StdLog(r)
		std.SetFlags(log.LstdFlags | log.Lmicroseconds | log.Llongfile)
		std.Print("flagged")
		_, _ = fmt.Fprintf(fakes.JSONLog(r), `{"ts":%d,"caller":"a.go:%d","msg":"json"}`, now.Unix(), n)
		var body strings.Builder
		form := multipart.NewWriter(&body)
		require.NoError(t, form.WriteField("k", "v"))
		require.NoError(t, form.Close())
		send(ctx, t, fakes.NewHTTP(r), "POST", "http://a.test", body.String(), "Content-Type", form.FormDataContentType())
		return r
	}
	text := update(t, run(1), filepath.Join("a b", "f"))
	assert.Equal(t, text, update(t, run(2), "f"))
	assert.Contains(t, text, `log INFO "<time> <line>: flagged"`)
}

func TestGoldenOfCalls(t *testing.T) {
	s := newTranscript(t)
	inTempDir(t)
	run := func(opts ...automock.Option) *automock.Container {
		shop, c := openShop(t, opts...)
		shop.cancel(t.Context(), "7")
		return c
	}
	update(t, run(), "cancel.golden")
	assertions.Golden(t, run(automock.When(Repo.Save).Return(nil)), "cancel.golden") // what answered is no part of it
	s.fails("another result", golden(run(automock.When(Repo.Save).Fail(errDeclined)), "cancel.golden"))
	s.misuse("NoRecording", golden(run(automock.NoRecording()), "cancel.golden"))

	c := automock.New(t)
	assert.Empty(t, update(t, c, "quiet.golden"), "a container with no fake may still get calls")
	automock.Get[Mailer](c).Send("ann")
	s.fails("a call where there were none", golden(c, "quiet.golden"))
}
