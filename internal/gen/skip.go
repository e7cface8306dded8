package gen

import (
	"cmp"
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/model"
	"github.com/mockrig/mockrig/internal/gen/spell"
)

// A skip is one reason why interfaces got no mock that a test can name. In protobuf, one embedded
// method stops two dozen interfaces, and that is worth one warning.
type skip struct {
	line, reason string
	standIn      bool
	names        []string
}

func (r *run) skip(need discover.Need, problem *model.Problem, standIn bool) {
	name, line, reason := display(need.Type), r.locate(need, problem), problem.Error()
	// Of the places that lead to one interface, the first will do.
	if slices.ContainsFunc(r.skips, func(s *skip) bool { return s.reason == reason && slices.Contains(s.names, name) }) {
		return
	}
	i := slices.IndexFunc(r.skips, func(s *skip) bool { return s.line == line && s.reason == reason && s.standIn == standIn })
	if i < 0 {
		i, r.skips = len(r.skips), append(r.skips, &skip{line: line, reason: reason, standIn: standIn})
	}
	r.skips[i].names = append(r.skips[i].names, name)
}

// unskip withdraws the warning about an interface that has got a mock after all.
func (r *run) unskip(t types.Type) {
	r.skips = slices.DeleteFunc(r.skips, func(s *skip) bool {
		s.names = slices.DeleteFunc(s.names, func(name string) bool { return name == display(t) })
		return len(s.names) == 0
	})
}

func (r *run) warnOfSkips() {
	const listed = 3
	for _, s := range r.skips {
		names, each := strings.Join(s.names[:min(len(s.names), listed)], ", "), "it"
		if len(s.names) > 1 {
			each = "each"
		}
		if more := len(s.names) - listed; more > 0 {
			names += fmt.Sprintf(" and %d more", more)
		}
		outcome := "A container will mock %s at run time, where it can."
		if s.standIn {
			outcome = "A container can still mock %s, but it has no EXPECT()."
		}
		r.report.Warn(fmt.Sprintf("%s: skipped %s: %s. "+outcome, s.line, names, s.reason, each))
	}
}

func (r *run) refusal(need discover.Need, problem *model.Problem) error {
	reason := problem.Error()
	if errors.Is(problem, spell.ErrInvalid) {
		reason = cmp.Or(r.program.Tolerated(problem.Pos), reason)
	}
	return fmt.Errorf("%s: cannot mock %s: %s", r.locate(need, problem), display(need.Type), reason)
}

// locate returns the line at fault if the user can edit it, and otherwise their line that leads there.
func (r *run) locate(need discover.Need, problem *model.Problem) string {
	if need.Pos.IsValid() && (!problem.Pos.IsValid() || !r.program.Editable(problem.Pos) && r.program.Editable(need.Pos)) {
		return r.program.Line(need.Pos)
	}
	return r.program.Line(problem.Pos)
}

func display(t types.Type) string {
	if origin := discover.Origin(t); origin != nil && origin.Pkg() != nil && len(spell.Arguments(t)) == 0 {
		return origin.Pkg().Name() + "." + origin.Name()
	}
	return types.TypeString(t, (*types.Package).Name)
}
