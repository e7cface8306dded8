package overlay_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/gen/overlay"
)

func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		require.NoError(t, os.WriteFile(path, []byte(content), 0o666))
	}
	return dir
}

func TestFlags(t *testing.T) {
	dir := folder(t, map[string]string{"an overlay.json": `{"Replace": {"a": "b"}}`, "o.json": `{"Replace": {"a": "b"}}`, "bad.json": "{"})
	for flags, replaces := range map[string]bool{
		"":                                      false,
		"-mod=mod -tags=overlay":                false,
		"-overlay=o.json":                       true,
		"-race\t--overlay=o.json":               true,
		"'-overlay=an overlay.json'":            true,
		`"-overlay=an overlay.json" -race`:      true,
		"-overlay=missing.json -overlay=o.json": true,
		"-overlay=o.json -overlay=":             false,
		"'-ldflags=-s -overlay=o.json'":         false,
	} {
		o, err := overlay.Load(dir, flags)
		require.NoError(t, err, flags)
		assert.Equal(t, replaces, o.Actual(filepath.Join(dir, "a")) == filepath.Join(dir, "b"), flags)
	}
	for _, file := range []string{"missing.json", "bad.json"} {
		_, err := overlay.Load(dir, "-overlay="+file)
		assert.ErrorContains(t, err, "cannot read the overlay "+file)
	}
}

func TestFilesAreReplacedAddedAndDeleted(t *testing.T) {
	dir := folder(t, map[string]string{
		"p/kept.go": "kept", "p/replaced.go": "old", "p/deleted.go": "", "p/sub/x.go": "", "gone/x.go": "", "new.txt": "new",
		"o.json": `{"Replace": {"p/replaced.go": "new.txt", "./p/added.go": "new.txt", "p/deleted.go": "", "gone": "", "q/x.go": "new.txt"}}`,
	})
	o, err := overlay.Load(dir, "-overlay=o.json")
	require.NoError(t, err)

	contents := map[string]string{}
	for _, sub := range []string{"p", "q", "gone"} {
		for _, file := range o.Files(filepath.Join(dir, sub)) {
			content, err := o.ReadFile(file)
			require.NoError(t, err)
			contents[sub+"/"+filepath.Base(file)] = string(content)
		}
	}
	assert.Equal(t, map[string]string{"p/kept.go": "kept", "p/replaced.go": "new", "p/added.go": "new", "q/x.go": "new"}, contents)
	_, err = o.ReadFile(filepath.Join(dir, "p", "deleted.go"))
	assert.ErrorIs(t, err, os.ErrNotExist)
}
