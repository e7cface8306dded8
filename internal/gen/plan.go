package gen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/load"
	"github.com/mockrig/mockrig/internal/gen/model"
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
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if err := chosen.finish(shared); err != nil {
		return nil, err
	}
	if shared == nil {
		return files, nil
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
	if err := r.fill(chosen, root, own, external); err != nil {
		return nil, err
	}
	first, names, err := r.print(own)
	if err != nil {
		return nil, err
	}
	// External tests see both files, and may import the package with a dot.
	for _, name := range names {
		external.Place.Taken[name] = true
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
	own := discover.Package(r.program, src, root.Path).Needs
	for _, need := range own {
		errs = append(errs, r.offer(t, need))
	}
	if src.External != nil {
		for _, need := range discover.Package(r.program, src.External, root.Path).Needs {
			if m, _ := t.Add(need.Type); m == nil && external != nil {
				errs = append(errs, r.offer(external, need))
			} else {
				errs = append(errs, r.offer(t, need))
			}
		}
	}
	return errors.Join(slices.CompactFunc(errs, sameError)...)
}

func sameError(a, b error) bool { return a != nil && b != nil && a.Error() == b.Error() }

// offer adds an interface that nobody asked for by name, so it is no error if it cannot be spelt.
func (r *run) offer(t *target, need discover.Need) error {
	m, problem := t.Add(need.Type)
	switch {
	case problem == nil:
		return nil
	case errors.Is(problem, spell.ErrInvalid):
		return r.refusal(need, problem)
	}
	outcome := "A container will mock it at run time, where it can."
	if m != nil {
		outcome = "A container can still mock it, but it has no EXPECT()."
	}
	// Of the places that lead to one interface, the first will do.
	if key := t.file + need.Type.String(); !r.warned[key] {
		r.warned[key] = true
		r.report.Warn(fmt.Sprintf("%s: skipped %s: %v. %s", r.locate(need, problem), display(need.Type), problem, outcome))
	}
	return nil
}

func (r *run) refusal(need discover.Need, problem *model.Problem) error {
	reason := problem.Error()
	if errors.Is(problem, spell.ErrInvalid) {
		reason = cmp.Or(r.program.Tolerated(problem.Pos), reason)
	}
	return fmt.Errorf("%s: cannot mock %s: %s", r.locate(need, problem), display(need.Type), reason)
}

func (r *run) locate(need discover.Need, problem *model.Problem) string {
	return r.program.Line(cmp.Or(problem.Pos, need.Pos))
}

func display(t types.Type) string {
	if origin := discover.Origin(t); origin != nil && origin.Pkg() != nil && len(spell.Arguments(t)) == 0 {
		return origin.Pkg().Name() + "." + origin.Name()
	}
	return types.TypeString(t, (*types.Package).Name)
}
