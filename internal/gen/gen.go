// Package gen is the mock generator behind cmd/automock.
//
// A run loads packages (load), finds the interfaces that they need (discover), describes a mock of
// each in types that the output can spell (model, spell), prints them (naming, emit) and brings the
// files up to date (output). Nothing is written until every file is known to be good.
package gen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/load"
	"github.com/mockrig/mockrig/internal/gen/naming"
	"github.com/mockrig/mockrig/internal/gen/output"
	"github.com/mockrig/mockrig/internal/gen/overlay"
)

const (
	// defaultFile holds a package's mocks.
	defaultFile = "automock_gen_test.go"
	// externalFile holds those that only the external test package can spell.
	externalFile = "automock_gen_ext_test.go"
)

// Options are the command's flags and arguments.
type Options struct {
	// Dir is the working directory, as an absolute path.
	Dir string
	// Patterns is empty for the package in Dir.
	Patterns []string
	Types    []string
	// Names holds what to call the mock of an entry of Types, if the user said.
	Names   map[string]string
	All     bool
	Out     string
	Package string
	Untyped bool
	Tags    string
	Check   bool
}

// A Reporter is told how a run goes.
type Reporter interface {
	// Progress says what the run is busy with.
	Progress(text string)
	// Warn says what was skipped.
	Warn(text string)
	// Note says what only someone who asked for detail wants to know.
	Note(text string)
}

type run struct {
	Options
	report  Reporter
	overlay overlay.Overlay
	program *load.Program
	skips   []*skip
}

// Run generates the mocks or, with Check, returns an error that names the stale files.
func Run(ctx context.Context, options Options, report Reporter) error {
	r := &run{Options: options, report: report}
	var err error
	if r.overlay, err = load.Overlay(ctx, r.Dir); err != nil {
		return err
	}
	config := load.Config{Dir: r.Dir, Tags: r.Tags, Patterns: r.Patterns, Overlay: r.overlay, Hide: r.regenerated, Warn: report.Warn}
	for _, name := range r.Types {
		if path, _ := splitName(name); path != "" {
			config.Extra = append(config.Extra, path)
		}
	}
	if len(r.Patterns) == 0 {
		config.Patterns = []string{"."}
		// Full names and -out leave nothing for the working directory to say.
		config.Optional = r.Out != "" && len(r.Types) > 0 && len(config.Extra) == len(r.Types)
	}
	if r.Out != "" {
		if !filepath.IsAbs(r.Out) {
			r.Out = filepath.Join(r.Dir, r.Out)
		}
		config.PendingDir = filepath.Dir(r.Out)
		config.Pending = r.importPath(config.PendingDir)
		config.PendingName = cmp.Or(r.Package, naming.Package(filepath.Base(config.PendingDir)))
	}

	report.Progress("loading packages")
	if r.program, err = load.Load(ctx, config); err != nil {
		return err
	}
	files, err := r.plan(ctx)
	r.warnOfSkips()
	if err != nil {
		return err
	}
	return r.update(files)
}

// regenerated reports whether a file is an earlier output of the same command.
func (r *run) regenerated(file string) bool {
	base := filepath.Base(file)
	if r.Out != "" {
		return base == filepath.Base(r.Out) && (file == r.Out || sameFile(file, r.Out)) && output.Ours(r.overlay.Actual(file))
	}
	return (base == defaultFile || base == externalFile) && output.Ours(r.overlay.Actual(file))
}

func (r *run) update(files []output.File) error {
	actions := make([]output.Action, len(files))
	var errs []error
	var stale []string
	for i, file := range files {
		action, err := file.Compare()
		actions[i], errs = action, append(errs, err)
		if file.Content != nil && r.overlay.Actual(file.Path) != file.Path {
			r.report.Warn(file.Path + " is hidden by the overlay in GOFLAGS, so the go command will not see the mocks in it")
		}
		if action != output.Keep {
			state := map[output.Action]string{output.Create: "missing", output.Replace: "out of date", output.Remove: "no longer needed"}
			stale = append(stale, fmt.Sprintf("%s is stale: it is %s", file.Path, state[action]))
		}
	}
	if r.Check && len(stale) > 0 {
		errs = append(errs, errors.New(strings.Join(stale, "\n")+"\nrun the same command without -check, and commit the result"))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	for i, file := range files {
		if err := file.Apply(actions[i]); err != nil {
			return err
		}
		switch {
		case actions[i] == output.Remove:
			r.report.Note("removed " + file.Path)
		case actions[i] != output.Keep:
			r.report.Note("wrote " + file.Path)
		case file.Content != nil:
			r.report.Note(file.Path + " is up to date")
		}
	}
	return nil
}
