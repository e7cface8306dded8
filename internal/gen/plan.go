package gen

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/load"
	"github.com/mockrig/mockrig/internal/gen/output"
	"github.com/mockrig/mockrig/internal/gen/spell"
)

// plan returns every file that the run is responsible for, and what it should hold.
func (r *run) plan(ctx context.Context) ([]output.File, error) {
	var shared *target
	if r.Out != "" {
		var err error
		if shared, err = r.sharedTarget(); err != nil {
			return nil, err
		}
	}
	chosen := &choice{run: r, found: map[string]bool{}}
	chosen.noteUntested()
	var files []output.File
	var errs []error
	for i, root := range r.program.Roots {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.report.Progress(fmt.Sprintf("%d/%d %s", i+1, len(r.program.Roots), root.Path))
		if shared != nil {
			errs = append(errs, r.fill(chosen, root, shared, nil))
			continue
		}
		own, err := r.planPackage(chosen, root)
		files, errs = append(files, own...), append(errs, err)
	}
	if err := errors.Join(append(errs, chosen.finish(shared))...); err != nil {
		return nil, err
	}
	if shared == nil {
		return files, nil
	}
	if err := r.resolve(shared, nil); err != nil {
		return nil, err
	}
	r.report.Progress("printing")
	file, _, err := r.print(shared)
	if err == nil && file.Content == nil {
		r.report.Warn("found nothing to mock, so there is no " + r.Out)
	}
	return []output.File{file}, err
}

// planPackage returns the files that go beside a package.
func (r *run) planPackage(chosen *choice, root *load.Root) ([]output.File, error) {
	if !root.Editable {
		return nil, fmt.Errorf("%s is outside the main module, so its mocks cannot go beside it; name a file with -out", root.Path)
	}
	name, roots := r.program.Scan(root.Dir).Package, []*load.Root{root}
	own := r.newTarget(filepath.Join(root.Dir, defaultFile), name, root.Path, roots)
	external := r.newTarget(filepath.Join(root.Dir, externalFile), name+"_test", root.Path, roots)
	external.sharesNames = r.program.Scan(root.Dir).DotImports(root.Path)
	if err := r.fill(chosen, root, own, external); err != nil {
		return nil, err
	}
	if err := r.resolve(own, external); err != nil {
		return nil, err
	}
	first, names, err := r.print(own)
	if err != nil {
		return nil, err
	}
	if external.sharesNames {
		for _, name := range names {
			external.Place.Taken[name] = true
		}
	}
	second, _, err := r.print(external)
	return []output.File{first, second}, err
}

// fill adds the mocks for root to t. What only its external tests can spell goes to external, if
// that is not nil.
func (r *run) fill(chosen *choice, root *load.Root, t, external *target) error {
	if r.All || len(r.Types) > 0 {
		return chosen.fill(root, t)
	}
	src, err := r.program.Check(root)
	if err != nil {
		return err
	}
	var errs []error
	for part := src; part != nil; part = part.External {
		for _, need := range discover.Package(r.program, part, root.Path).Needs {
			errs = append(errs, r.place(need, t, external))
		}
		t.references = append(t.references, discover.References(r.program, part, src.Types, t.Place.Path, root.Imports)...)
	}
	return errors.Join(slices.CompactFunc(errs, sameError)...)
}

// place offers an interface to t or, if only the external tests need it and can spell it, to external.
func (r *run) place(need discover.Need, t, external *target) error {
	if external != nil && need.External {
		// There it can be registered.
		if t.Place.Cyclic(need.Type) {
			return r.offer(external, need)
		}
		if m, _ := t.Add(need.Type); m == nil {
			return r.offer(external, need)
		}
	}
	return r.offer(t, need)
}

// resolve adds a mock for each of t's references. It runs last, since a name that discovery has already
// given a meaning keeps it, unless the tests expect methods that only another interface of that name has.
func (r *run) resolve(t, external *target) error {
	var errs []error
	for _, ref := range t.references {
		known, instances := t.Named(ref.Name)
		var knownOutside []types.Type
		if external != nil {
			knownOutside, _ = external.Named(ref.Name)
		}
		misread := known != nil && !slices.ContainsFunc(known, ref.Expected.In) && ref.Type != nil && ref.Expected.In(ref.Type)
		if misread {
			known, instances = nil, nil
		}
		if len(known) == 1 {
			ref.Type = known[0]
		}
		// An external test that does not say orders.MockRepo needs a MockRepo in its own package, unless it
		// has a dot import, when either will do.
		inside := external == nil || !ref.External || ref.Qualified
		switch {
		case ref.Type == nil:
		case inside && known == nil:
			if m, problem := t.AddByName(ref.Type); misread && problem == nil && m != nil { // offer reports the problem
				m.Name = "Mock" + ref.Name
			}
			errs = append(errs, r.offer(t, ref.Need))
		case inside && len(known) == 1:
			if _, problem := t.AddByName(ref.Type); problem == nil {
				r.unskip(ref.Type)
			}
		case inside || knownOutside != nil:
		case !external.sharesNames:
			errs = append(errs, r.offer(external, ref.Need))
			for _, instance := range instances {
				external.AddInstance(instance)
			}
		case known == nil:
			errs = append(errs, r.place(ref.Need, t, external))
		}
	}
	return errors.Join(errs...)
}

func sameError(a, b error) bool { return a != nil && b != nil && a.Error() == b.Error() }

// offer adds an interface that nobody asked for by name, so it is no error if it cannot be spelt.
func (r *run) offer(t *target, need discover.Need) error {
	m, problem := t.Add(need.Type)
	switch {
	case problem == nil:
	case errors.Is(problem, spell.ErrInvalid):
		return r.refusal(need, problem)
	default:
		r.skip(need, problem, m != nil)
	}
	return nil
}
