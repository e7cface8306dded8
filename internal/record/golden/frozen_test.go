package golden_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/value/show"
)

// The frozen files stand for those that users have committed.
func TestFrozenFilesAreNeverEdited(t *testing.T) {
	for file, sum := range map[string]string{
		"testdata/frozen/near2.golden":                    "6c4e6225b2b78a59",
		"testdata/frozen/kinds2.golden":                   "96b7c3f2f46d3e6a",
		"../../../testkit/testdata/frozen/format2.golden": "69375d7919e0dfdc",
		"../../../testkit/testdata/frozen/sweep2.golden":  "cb3351bbad702517",
	} {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		got := sha256.Sum256([]byte(strings.ReplaceAll(string(text), "\r\n", "\n")))
		assert.Equal(t, sum, fmt.Sprintf("%x", got[:8]), file)
	}
}

func TestEachFrozenKindKeepsItsMeaning(t *testing.T) {
	file, err := golden.Load("testdata/frozen/kinds2.golden")
	require.NoError(t, err)
	more, err := golden.Load("testdata/frozen/near2.golden")
	require.NoError(t, err)
	file.Sections = append(file.Sections, more.Sections...)
	cwd, err := os.Getwd()
	require.NoError(t, err)
	now, exact := july.UTC(), show.Exact
	// Each has a run that fits, and then pairs of a part of it and what must not fit in its place.
	runs := map[string][]string{
		"any":       {`A.Put(T{A: 1}, 5, "5")`, `"5"`, `"6"`, "}", "}, 1"},
		"numbers":   {`A.Put(-1, 1234567, 1.5, "01", "012345", "localhost:8080", 0xc0)`, "-1", "x", "1234567", "7", "012345", "12", "8080", "80"},
		"IDs":       {"<= T{ID: " + idA + "}\nA.Put(" + idA + `, "ab", "0123abcd", "a-b", "abcd_123", ` + exact("\x00") + ", " + exact("\x00\x01") + ")", "(" + idA, "(" + idB, "0123abcd", "0123"},
		"durations": {"A.Put(1ms, 59m59s, 1h12m0s)", "59m59s", "30m0s", "1h12m", "2h0m"},
		"the clock": {fmt.Sprintf(`A.Put(%s, %s, %d, %d, %d, %d, 2001-02-03T04:05:06Z, "2001-02-03", "04:05")`, exact(now.Add(15*time.Minute)),
			exact(now.Add(-62*time.Minute)), now.Unix(), now.UnixMilli()+1000, now.UnixMicro(), now.UnixNano()), exact(now.Add(15 * time.Minute)), exact(now)},
		"the calendar": {`A.Put("2031-07-31", "2031-07", ` + now.Weekday().String() + ")", "07-31", "07-20", `"2031-07"`, `"2031-09"`},
		"words":        {`A.Put("west", "b", "a", "x y", {A: 1}, {2, 1})`, "west", "north", `"b"`, `"a"`, "x y", "", "{2,", "{1,"},
		"folders":      {fmt.Sprintf("A.Put(%q, %q)", filepath.Join(os.TempDir(), "T123456")+"/a", cwd+"/b"), "T123456", "T"},
		"encodings": {fmt.Sprintf("A.Put(%s, %s, %s, %s)", exact("eyJhIjoxfQ.eyJiIjoyfQ.sig"), exact("\n\x03ann\x10\x07"),
			exact(timestamppb.New(now)), exact(durationpb.New(time.Hour))), "ann", "bob", ":1", ":2"},
		"near":     {"A.Put(0.6000000000000001, 2001-09-09T03:46:40+02:00)", "0.60", "0.61", "+02", "+01"},
		"two ways": {"D.Get()\nB.Get()\nC.Get()\nE.Get()", "C.Get()\nE", "E.Get()\nC"},
	}
	require.Len(t, file.Sections, len(runs))
	for name, texts := range runs {
		fits := func(text string) bool { return file.Section(name).Fits(runOf(july, strings.Split(text, "\n")...)) }
		assert.True(t, fits(texts[0]), texts[0])
		for i := 1; i < len(texts); i += 2 {
			assert.False(t, fits(strings.Replace(texts[0], texts[i], texts[i+1], 1)), "%s with %s", name, texts[i+1])
		}
	}
}
