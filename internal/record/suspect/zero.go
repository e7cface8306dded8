package suspect

import (
	"maps"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// This file has the suspects that are a value which the container left zero.

// zeroParameter is a setting that nothing provided.
func (q *inquiry) zeroParameter() *cause {
	ran := map[string]bool{}
	for _, at := range q.panicAt {
		ran[flow.FuncName(at)] = true
	}
	run := q.run
	run.Later = q.stepsFrom(0, q.setting.At)
	for _, step := range run.Later {
		for _, at := range step.At {
			ran[flow.FuncName(at)] = true
		}
	}
	for _, z := range q.setting.Zeros {
		traces := flow.OfParameter(z.Constructor, z.Index, z.Field, z.Type, func(name string) bool { return ran[name] || run.Test.Calls(name) }, run)
		for _, t := range traces {
			if consequence := q.consequence(t, -1, false); consequence != "" && q.Kind != Unwanted {
				if c := z.cause(consequence); c != nil {
					return c
				}
			}
		}
	}
	return nil
}

// cause returns nil for a stand-in's field that its constructor would have left zero too.
func (z Zero) cause(consequence string) *cause {
	name := method.TypeName(z.Type)
	if z.StandIn != nil {
		constructor := flow.ConstructorSetting(z.Constructor, z.StandIn, z.Field)
		if constructor == "" {
			return nil
		}
		return causef(-1, "*%s is a stand-in: no constructor ran for it, so its %s is zero.", method.TypeName(z.StandIn), z.Field).
			linef("%s", consequence).linef("Add automock.Provide(%s), or give a value to automock.Use.", constructor)
	}
	c := causef(-1, "nothing provides %s, so it got the zero %s.", z.Name, name).linef("%s", consequence)
	if name == "*sql.DB" {
		return c.linef("Add automock.Provide(fakes.OpenDB).")
	}
	return c.linef("Give it a value with automock.Use, inside automock.At(%q, ...) if other slots have that type.", z.Name)
}

// standIn is a panic inside a value that no constructor made.
func (q *inquiry) standIn() *cause {
	if q.setting.StandIn == nil {
		return nil
	}
	c := causef(-1, "%s", q.setting.StandIn[0]).linef("%s", q.setting.StandIn[1])
	for _, a := range q.answers {
		if a.call == nil || !a.byDefault() || len(q.panicAt) == 0 {
			continue
		}
		if t := q.follow(a, a.values()); t != nil && slices.Contains(slices.Collect(maps.Keys(t.Hazards)), q.panicAt[0]) {
			c.event = a.index
			return c.linef("Or else it is that %s was not stubbed, and gave %s: that line uses it.", q.name(a), a.gave(a.values()))
		}
	}
	return c
}
