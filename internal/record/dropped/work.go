package dropped

import (
	"context"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// Types alone cannot tell work from other funcs: Update(ctx, id, fn), ForEach(ctx, id, fn) and
// Subscribe(ctx, id, fn) may have one signature. So the words in the names count too.
var (
	// encloses is in the name of a method that runs its func inside something.
	encloses = words(`tx txn txx transaction transactional transact transactionally atomic atomically lock locked rlock retry retries`)
	// runs is in the name of a method that is there to run its func.
	runs = words(`do run exec execute with within in call invoke try once go submit spawn dispatch perform guard protect
		view batch load fetch remember cache memoize time measure trace track sync synchronized exclusive critical`)
	// changes is in the name of a method that gives its func the one value to change.
	changes = words(`update modify mutate upsert patch edit change alter amend apply swap compute transform with within`)

	// keepsIfFirst starts the name of a method that keeps its func for later.
	keepsIfFirst = words(`on after before at add set append attach bind handle register when upon every defer then finally`)
	// keeps is anywhere in such a name.
	keeps = words(`subscribe psubscribe subscription handler handlers listen listener hook hooks callback watch observe observer
		notify consume serve schedule cron later delay delayed cleanup middleware interceptor`)
	// keepers is in the name of a type whose methods keep their funcs.
	keepers = words(`scheduler cron subscriber consumer listener watcher registry lifecycle hooks router mux bus broker emitter
		health clock timer ticker closer shutdown`)

	// visits is in the name of a method that gives its func each of many values, of which a mock has none.
	visits = words(`each foreach all every many walk range iterate iter visit traverse pages paginate paged batches stream
		ascend descend where matching filter`)
	// reads is in the name of a method that probably does.
	reads = words(`list find query search select scan read get fetch load export dump tail follow poll receive pull replay drain`)

	// notWork ends the name of a func type that is no call's work.
	notWork = words(`option options opt opts middleware interceptor hook listener observer filter predicate seq cancel`)
	// options ends the name of the type that an option changes.
	options = words(`option options opt opts`)
	// sessions is in the name of a type that work is done through.
	sessions = words(`tx txn transaction session conn connection db queries querier repo repos repository repositories
		store stores uow work context`)
	// messages ends the name of a type that handlers and visitors are given.
	messages = words(`msg message event envelope delivery notification request req row rows entry info progress error`)
)

// A vocabulary is a set of words in lower case.
type vocabulary []string

func words(text string) vocabulary { return strings.Fields(text) }

func (v vocabulary) in(name []string) bool {
	return slices.ContainsFunc(name, func(word string) bool { return slices.Contains(v, word) })
}

func (v vocabulary) starts(name []string) bool { return v.in(name[:min(1, len(name))]) }
func (v vocabulary) ends(name []string) bool   { return v.in(name[max(0, len(name)-1):]) }

var (
	wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
	letters   = regexp.MustCompile(`[a-z]+`)
)

// split returns the words of a name in mixed case, less a closing "Func".
func split(name string) []string {
	all := letters.FindAllString(strings.ToLower(wordStart.ReplaceAllString(name, "$1$3 $2$4")), -1)
	if words("func fn").ends(all) {
		return all[:len(all)-1]
	}
	return all
}

func nameOf(t reflect.Type) []string {
	for t.Name() == "" && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return split(method.BaseName(t))
}

var (
	workByMethod sync.Map // *method.Method → []int
	contextType  = reflect.TypeFor[context.Context]()
)

// Work returns the positions of m's parameters that are the call's own work: funcs that the real method would
// run. A handler that is being subscribed, a visitor and an option are not.
func Work(m *method.Method) []int {
	if work, ok := workByMethod.Load(m); ok {
		return work.([]int)
	}
	work := slices.DeleteFunc(slices.Clone(m.Funcs), func(i int) bool { return !isWork(m, i) })
	workByMethod.Store(m, work)
	return work
}

func isWork(m *method.Method, i int) bool {
	fn, name := m.Param(i), split(m.Name)
	if m.Name == "" {
		name = nameOf(m.Owner)
	}
	params := withoutContext(method.Params(fn))
	data := slices.DeleteFunc(slices.Clone(params), isSession)
	switch {
	case notWork.ends(nameOf(fn)) || len(params) == 1 && options.ends(nameOf(params[0])) || fn.CanSeq() || fn.CanSeq2():
		return false
	case slices.Contains(m.Out, m.Owner) && m.Error < 0 || keepsFunc(m, name):
		return false // the first is a builder
	case fn != m.In[i]:
		return len(params) == 0 && (answersFor(m, fn) || runs.in(name)) // any other variadic func is an option
	case len(params) > 0 && visits.in(name):
		return false
	case len(data) > 0:
		return changesOne(m, name, fn, data[0])
	case answersFor(m, fn):
		return true
	case fn.NumOut() > 0 && method.SetOf(fn).Methods[0].Error < 0:
		return false // it supplies a value, as a clock does
	}
	return runs.in(name) || encloses.in(name) || changes.in(name)
}

func keepsFunc(m *method.Method, name []string) bool {
	if keepsIfFirst.starts(name) && !slices.Contains(name, "or") { // AddOrUpdate
		return true
	}
	// A metrics timer's Time runs its func, and so does a clock's.
	return !encloses.in(name) && (keeps.in(name) || keepers.ends(nameOf(m.Owner)) && !slices.Contains(name, "time"))
}

// changesOne reports whether m hands fn one value of type t, which fn is to change or to replace.
func changesOne(m *method.Method, name []string, fn, t reflect.Type) bool {
	mutable := t.Kind() == reflect.Pointer || t.Kind() == reflect.Map
	replaces := slices.Contains(method.Results(fn), t)
	switch {
	case messages.ends(nameOf(t)) && (!changes.starts(name) || !mutable && !replaces):
		return false
	case changes.in(name) || encloses.in(name):
		return mutable || replaces || answersFor(m, fn)
	case runs.in(name) && answersFor(m, fn) && fn.NumOut() > 1:
		return true // a loader, which is given the key
	case reads.in(name) || len(name) == 0 || strings.HasSuffix(name[len(name)-1], "s"):
		return false
	}
	// With a name that says nothing, it takes a key beside the func, and a func that can refuse the change.
	return (mutable || replaces) && len(withoutContext(m.In)) > 1 && m.Error >= 0 && method.SetOf(fn).Methods[0].Error >= 0
}

// answersFor reports whether m could return all that fn does, which is at least one value.
func answersFor(m *method.Method, fn reflect.Type) bool {
	return fn.NumOut() > 0 && !slices.ContainsFunc(method.Results(fn), func(t reflect.Type) bool { return !slices.Contains(m.Out, t) })
}

func isSession(t reflect.Type) bool {
	name := nameOf(t)
	return sessions.ends(name) || t.Kind() == reflect.Interface && t.NumMethod() > 0 && !messages.ends(name)
}

func withoutContext(types []reflect.Type) []reflect.Type {
	return slices.DeleteFunc(slices.Clone(types), func(t reflect.Type) bool { return t == contextType })
}
