// Package overlay shows files as the go command sees them under GOFLAGS=-overlay.
//
// The go command lists a replaced file under its own name, and compiles the replacement. Whoever reads
// the files that it lists has to make the same exchange.
package overlay

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// An Overlay maps an absolute path to that of its replacement, or to "" if it is deleted. A nil one
// shows the disk as it is.
type Overlay map[string]string

// field matches one flag of GOFLAGS. Quotes count only round a whole flag, and nothing is escaped.
var field = regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`)

// Load reads the overlay that goflags names, if any, for a go command that runs in dir.
func Load(dir, goflags string) (Overlay, error) {
	var file string
	for _, match := range field.FindAllStringSubmatch(goflags, -1) {
		if name, value, _ := strings.Cut(strings.Join(match[1:], ""), "="); name == "-overlay" || name == "--overlay" {
			file = value
		}
	}
	if file == "" {
		return nil, nil
	}
	abs := func(path string) string {
		switch {
		case path == "":
			return ""
		case filepath.IsAbs(path):
			return filepath.Clean(path)
		}
		return filepath.Join(dir, path)
	}
	var parsed struct{ Replace map[string]string }
	content, err := os.ReadFile(abs(file))
	if err == nil {
		err = json.Unmarshal(content, &parsed)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the overlay %s, which GOFLAGS names: %w", file, err)
	}
	o := Overlay{}
	for from, to := range parsed.Replace {
		o[abs(from)] = abs(to)
	}
	return o, nil
}

// Actual returns the path on disk that holds a file's content, or "" if the file is deleted.
func (o Overlay) Actual(file string) string {
	if to, ok := o[file]; ok {
		return to
	}
	// A folder that is replaced or deleted takes its files with it.
	for dir := file; len(o) > 0 && dir != filepath.Dir(dir); {
		dir = filepath.Dir(dir)
		if _, ok := o[dir]; ok {
			return ""
		}
	}
	return file
}

// ReadFile returns a file's content.
func (o Overlay) ReadFile(file string) ([]byte, error) {
	actual := o.Actual(file)
	if actual == "" {
		return nil, &os.PathError{Op: "open", Path: file, Err: os.ErrNotExist}
	}
	return os.ReadFile(actual)
}

// Files returns the sorted paths of the files in dir. A folder that is not there has none.
func (o Overlay) Files(dir string) []string {
	var files []string
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !entry.IsDir() {
			files = append(files, filepath.Join(dir, entry.Name()))
		}
	}
	for file := range o {
		if filepath.Dir(file) == dir {
			files = append(files, file)
		}
	}
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(file string) bool { return o.Actual(file) == "" })
}
