package load

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

func loadStandard(t *testing.T, path string) *Program {
	t.Helper()
	testmod.SkipIfShort(t)
	p, err := Load(t.Context(), Config{Patterns: []string{path}, Hide: func(string) bool { return false }})
	require.NoError(t, err)
	return p
}

// To fall back on the source gives the same mocks, so nothing else would show that this Go's format is not read.
func TestExportDataOfThisGoIsRead(t *testing.T) {
	p := loadStandard(t, "net/http")

	pkg, err := p.readExportData(p.listed["net/http"])

	require.NoError(t, err)
	require.NotNil(t, pkg.Scope().Lookup("RoundTripper"))
}

func TestExportDataOfAnotherFormatGivesWayToTheSource(t *testing.T) {
	p := loadStandard(t, "io")
	listed := p.listed["io"]
	content, err := os.ReadFile(listed.ExportFile)
	require.NoError(t, err)
	const header = "$$B\nu" // the format's version follows
	at := bytes.Index(content, []byte(header))
	require.Positive(t, at)
	content[at+len(header)] = 200
	listed.ExportFile = filepath.Join(t.TempDir(), "io.a")
	require.NoError(t, os.WriteFile(listed.ExportFile, content, 0o600))

	_, err = p.readExportData(listed)
	require.Error(t, err)
	pkg, err := p.Import("io")

	require.NoError(t, err)
	require.NotNil(t, pkg.Scope().Lookup("Reader"))
}
