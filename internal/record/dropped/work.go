package dropped

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Types alone cannot tell work from other funcs: Update(ctx, id, fn), ForEach(ctx, id, fn) and
// Subscribe(ctx, id, fn) may have one signature. So the words in the names count too.
var (
	// encloses is in the name of a method that runs its func inside something.
	encloses = words(`tx txn txx transaction transactional transact transactionally atomic atomically lock locked rlock retry retries
		unit uow acquire borrow view`)
	// runs is in the name of a method that is there to run its func.
	runs = words(`do run exec execute with within in call invoke try once go submit spawn dispatch perform guard protect
		batch load fetch remember cache memoize time measure trace track sync synchronized exclusive critical duration
		async background launch throttle limit poll until or`)
	// changes is in the name of a method that gives its func the one value to change.
	changes = words(`update modify mutate upsert patch edit change alter amend apply swap cas compute transform with within`)

	// bodies is the name of a struct's field that holds its work.
	bodies = words(`do run exec execute fn func work task job action`)

	// when says at what time or event a func is to run.
	when = words(`on after before at when upon`)
	// occasions ends a name that has such a word inside it, as RunOnShutdown does, where RunOnPrimary says where.
	occasions = words(`shutdown close stop exit signal change commit rollback success failure error`)
	// repeats is in the name of a method that runs its func on a timer.
	repeats = words(`every periodic periodically repeatedly`)
	// keepsIfFirst starts the name of a method that keeps its func for later.
	keepsIfFirst = words(`add set append attach bind handle register every defer then finally`)
	// subscribes starts such a name too, whatever follows it: SubscribeWithRetry retries no func of its caller's.
	subscribes = words(`subscribe psubscribe sub listen consume watch schedule`)
	// keeps is anywhere in such a name.
	keeps = words(`subscribe psubscribe subscription handler handlers listen listener hook hooks callback watch observer
		notify consume consumer subscriber serve schedule cron later delay delayed cleanup middleware interceptor`)
	// keepers is in the name of a type whose methods keep their funcs.
	keepers = words(`scheduler cron subscriber consumer listener watcher registry lifecycle hooks router mux bus broker emitter
		health clock timer ticker closer closers shutdown`)

	// visits is in the name of a method that gives its func each of many values, of which a mock has none.
	visits = words(`each foreach all every many walk range iterate iter visit traverse pages paginate paged batches stream
		ascend descend where matching filter`)
	// lists starts such a name, unless the rest says that the func runs inside something or makes a change.
	lists = words(`list scan search tail follow receive replay drain`)
	// reads is in the name of a method that probably does.
	reads = words(`list find query search select scan read get fetch load export dump tail follow poll receive pull replay drain
		observe generate dequeue`)

	// notWork ends the name of a func type that is no call's work.
	notWork = words(`option options opt opts middleware interceptor hook listener observer filter predicate seq cancel visitor visit
		walker walk shutdown cleanup`)
	// options ends the name of the type that an option changes.
	options = words(`option options opt opts`)
	// settings ends the name of a type that an option may change, as an update may.
	settings = words(`config cfg settings`)
	// sessions is in the name of a type that work is done through.
	sessions = words(`tx txn transaction session conn connection db queries querier repo repos repository repositories
		store stores uow work context`)
	// items ends the name of an interface that is a piece of data, unless the method is there to run it.
	items = words(`node task job command item element record`)
	// messages ends the name of a type that handlers and visitors are given.
	messages = words(`msg message event envelope delivery notification request req response resp chunk row rows entry info progress error`)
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
	wordStart = lazy.Regexp(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
	letters   = lazy.Regexp(`[a-z]+`)
)

// split returns the words of a name in mixed case, less a closing "Func".
func split(name string) []string {
	all := letters().FindAllString(strings.ToLower(wordStart().ReplaceAllString(name, "$1$3 $2$4")), -1)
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
	workByMethod lazy.Map // *method.Method → *parameters
	contextType  = reflect.TypeFor[context.Context]()
	errorType    = reflect.TypeFor[error]()
	anyType      = reflect.TypeFor[any]()
)

// parameters are the positions at which a method may be given work.
type parameters struct {
	funcs []int
	// carriers are structs and interfaces, which may have a func in them.
	carriers []int
}

// Work returns the positions of m's parameters that are the call's own work: funcs that the real method would
// run. A handler that is being subscribed, a visitor and an option are not.
func Work(m *method.Method) []int { return parametersOf(m).funcs }

// FuncType returns the type of the func, or of each in the list of funcs, that is m's ith parameter, or else nil.
func FuncType(m *method.Method, i int) reflect.Type {
	t := m.In[i]
	if t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Func {
		return nil
	}
	return t
}

func parametersOf(m *method.Method) *parameters {
	if known, ok := workByMethod.Load(m); ok {
		return known.(*parameters)
	}
	p := new(parameters)
	for i, t := range m.In {
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		switch {
		case FuncType(m, i) != nil:
			if isWork(m, FuncType(m, i), m.In[i].Kind() == reflect.Slice) {
				p.funcs = append(p.funcs, i)
			}
		case (t.Kind() == reflect.Struct || t.Kind() == reflect.Interface && t != contextType) && isThereToRun(m):
			p.carriers = append(p.carriers, i)
		}
	}
	workByMethod.Store(m, p)
	return p
}

func wordsOf(m *method.Method) []string {
	if m.Name == "" {
		return nameOf(m.Owner)
	}
	return split(m.Name)
}

func isThereToRun(m *method.Method) bool {
	name := wordsOf(m)
	return (runs.starts(name) || encloses.starts(name)) && !keepsFunc(m, name)
}

// carries reports whether arg, which is not for a func parameter, is work all the same: a func in an interface, or
// a struct such as Job{Run: fn}.
func carries(m *method.Method, arg any) bool {
	v := reflect.Indirect(reflect.ValueOf(arg))
	if v.Kind() == reflect.Func {
		return !v.IsNil() && isWork(m, v.Type(), false)
	}
	for i := 0; v.Kind() == reflect.Struct && i < v.NumField(); i++ {
		if f := v.Type().Field(i); f.Type.Kind() == reflect.Func && bodies.in(words(strings.ToLower(f.Name))) && !v.Field(i).IsNil() {
			return true
		}
	}
	return false
}

// isWork reports whether m would run a func of type fn, which may be one of a list.
func isWork(m *method.Method, fn reflect.Type, listed bool) bool {
	name := wordsOf(m)
	params := withoutContext(method.Params(fn))
	data := slices.DeleteFunc(slices.Clone(params), func(t reflect.Type) bool {
		return isSession(t) && (runs.in(name) || !items.ends(nameOf(t)))
	})
	switch {
	case notWork.ends(nameOf(fn)) || len(params) == 1 && options.ends(nameOf(params[0])) || fn.CanSeq() || fn.CanSeq2():
		return false
	case wrapsOrBuilds(m, fn):
		return false
	case words("next").ends(nameOf(fn)), slices.Equal(name, words("watch")) && len(params) == 1 && encloses.ends(nameOf(params[0])):
		return answersFor(m, fn) // the rest of a chain, or an optimistic transaction
	case keepsFunc(m, name), subscribes.starts(name) && !isTransactional(name, params):
		return false
	case listed:
		return len(params) == 0 && (answersFor(m, fn) || runs.in(name)) // in any other list it is an option
	case isVisitor(name, fn, params, data):
		return false
	case len(data) > 0:
		return getsOne(m, name, fn, data[0])
	case answersFor(m, fn):
		return true
	case fn.NumOut() > 0 && !slices.Contains(method.Results(fn), errorType):
		return false // it supplies a value, as a clock does
	}
	return runs.in(name) || encloses.in(name) || changes.in(name)
}

// wrapsOrBuilds reports whether m gives back a func in place of fn, as middleware does, or is a builder's method.
func wrapsOrBuilds(m *method.Method, fn reflect.Type) bool {
	return slices.ContainsFunc(m.Out, func(t reflect.Type) bool {
		// A func() that comes with an error is a release, as from Acquire(fn).
		return t.Kind() == reflect.Func && fn.ConvertibleTo(t) && (m.Error < 0 || t.NumIn() > 0) && !slices.Contains(method.Results(fn), t) ||
			m.Error < 0 && (t == m.Owner || t.Kind() == reflect.Func && t.NumOut() > 0)
	})
}

func keepsFunc(m *method.Method, name []string) bool {
	switch {
	case when.starts(name), keepsIfFirst.starts(name) && !words("or if").in(name): // AddOrUpdate, SetIfAbsent
		return true
	case encloses.in(name):
		return false
	case runsLater(m, name), keeps.in(name), slices.Contains(words("GET HEAD POST PUT PATCH DELETE OPTIONS"), m.Name):
		return true
	}
	// A metrics timer's Time runs its func, and so does a clock's.
	return keepers.ends(nameOf(m.Owner)) && !words("time duration").in(name)
}

// runsLater is true of RunOnShutdown(fn), RunAfter(delay, fn) and RunEvery(period, fn), but not of PollEvery.
func runsLater(m *method.Method, name []string) bool {
	timed := slices.ContainsFunc(m.In, func(t reflect.Type) bool { return t.PkgPath() == "time" })
	return when.in(name) && occasions.ends(name) ||
		timed && (when.ends(name) || repeats.in(name)) && !words("poll until wait timeout").in(name)
}

// isVisitor reports whether a method of this name gives fn each of many values, to look at or to choose from.
// data are those of fn's params that are no session.
func isVisitor(name []string, fn reflect.Type, params, data []reflect.Type) bool {
	if len(params) == 0 {
		return false
	}
	return visits.in(name) || onlyLists(name, params) && fn.NumOut() < 2 || isPredicate(fn, data) && reads.starts(name) && !mayChange(name)
}

// onlyLists reports whether a method of this name does no more than give a func that takes params each of many values.
func onlyLists(name []string, params []reflect.Type) bool {
	return lists.starts(name) && !mayChange(name) && !slices.ContainsFunc(params, func(t reflect.Type) bool {
		return sessions.ends(nameOf(t)) || t.PkgPath() == "io"
	})
}

// mayChange reports whether a name says more than that something is read. The "with" of ListWithCursor does not.
func mayChange(name []string) bool {
	name = slices.DeleteFunc(slices.Clone(name), func(word string) bool { return word == "with" })
	return changes.in(name) || encloses.in(name) || words("and or").in(name)
}

func isPredicate(fn reflect.Type, data []reflect.Type) bool {
	return len(data) > 0 && fn.NumOut() == 1 && fn.Out(0).Kind() == reflect.Bool
}

// getsOne reports whether m hands fn one value of type t, which fn is to change, to replace or to look up.
func getsOne(m *method.Method, name []string, fn, t reflect.Type) bool {
	results := method.Results(fn)
	mutable := t.Kind() == reflect.Pointer || t.Kind() == reflect.Map
	replaces := slices.Contains(results, t)
	switch {
	case answersFor(m, fn) && len(results) > 1 && results[0].Kind() != reflect.Bool:
		return true // a loader, whose result is the method's
	case messages.ends(nameOf(t)) && (!changes.starts(name) || !mutable && !replaces):
		return false
	case changes.in(name) || encloses.in(name):
		return mutable || replaces || answersFor(m, fn) || t != errorType && m.Error >= 0 && slices.Contains(results, errorType)
	case t == anyType && withoutContext(m.In)[0] == anyType:
		return answersFor(m, fn) // it fills in what the method was given
	case mayRead(name) || settings.ends(nameOf(t)):
		return false
	}
	// With a name that says nothing, it takes a key beside the func, and a func that can refuse the change.
	return (mutable && !slices.Contains(results, anyType) || replaces) && len(withoutContext(m.In)) > 1 && m.Error >= 0 && slices.Contains(results, errorType)
}

// mayRead reports whether a name is that of a read, a plural such as Orders, or missing.
func mayRead(name []string) bool {
	return reads.in(name) || len(name) == 0 || strings.HasSuffix(name[len(name)-1], "s")
}

// answersFor reports whether m could return all that fn does, which is at least one value.
func answersFor(m *method.Method, fn reflect.Type) bool {
	return fn.NumOut() > 0 && !slices.ContainsFunc(method.Results(fn), func(t reflect.Type) bool { return !slices.Contains(m.Out, t) })
}

func isSession(t reflect.Type) bool {
	name := nameOf(t)
	return sessions.ends(name) || t.Kind() == reflect.Interface && t.NumMethod() > 0 && !messages.ends(name)
}

// isTransactional is true of SubTransaction(fn), and of any method whose func is given a Tx.
func isTransactional(name []string, params []reflect.Type) bool {
	return name[0] == "sub" && encloses.in(name) || slices.ContainsFunc(params, func(t reflect.Type) bool { return words("tx txn").ends(nameOf(t)) })
}

func withoutContext(types []reflect.Type) []reflect.Type {
	return slices.DeleteFunc(slices.Clone(types), func(t reflect.Type) bool { return t == contextType })
}
