package explain

import (
	"fmt"
	"go/token"
	"iter"
	"reflect"
	"runtime"
	"strings"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// StandInPanic returns two lines, the cause and the remedy, if a panic came from inside a stand-in, and otherwise
// nil. The stack is that of the deferred call that saw the panic.
func (x *Explainer) StandInPanic(stack iter.Seq[runtime.Frame]) []string {
	var suspect reflect.Type
	var where runtime.Frame
	standIns := x.standIns()
	for frame := range site.Panicked(stack) {
		if site.IsOurs(frame) {
			break // what lies beyond only called a mock, or a constructor
		}
		// One of the test's own types is to blame before the library's type that it holds.
		if t := standIns[receiverOf(frame)]; t != nil && (suspect == nil || !source.IsOwn(suspect.PkgPath()) && source.IsOwn(t.PkgPath())) {
			suspect, where = t, frame
		}
	}
	if suspect == nil {
		return nil
	}
	name := method.TypeName(reflect.PointerTo(suspect))
	for _, s := range x.Plan.Slots() {
		if s.InStandIn() && s.Consumer.Entry.Outs[0].Type.Elem() == suspect && s.Source == plan.MockValue && s.Mock.Err != nil && x.Adopted.Bare[s.Mock] == nil {
			return []string{
				fmt.Sprintf("the panic came from inside a stand-in, %s, whose field %s is nil: no mock of %s can be made here.", name, s.Name, method.TypeName(s.Type)),
				generate,
			}
		}
	}
	remedy := "Register a real one, with automock.Use or automock.Provide."
	if constructor := source.ConstructorOf(method.BaseName(suspect), where.File); constructor != "" {
		if pkg, _, _ := strings.Cut(suspect.String(), "."); token.IsExported(constructor) {
			constructor = pkg + "." + constructor
		}
		if _, arguments, generic := strings.Cut(method.ShortName(suspect), "["); generic {
			constructor += "[" + arguments
		}
		remedy = "Add automock.Provide(" + constructor + "), or give a value to automock.Use."
	}
	return []string{
		fmt.Sprintf("the panic came from inside a stand-in, %s (%s): no constructor ran for it, so its defaults are missing.",
			name, site.Location{File: where.File, Line: where.Line}),
		remedy,
	}
}

// standIns returns the struct type of each stand-in, by its full name and by those of the structs that it embeds,
// whose methods it has too.
func (x *Explainer) standIns() map[string]reflect.Type {
	byName := map[string]reflect.Type{}
	for _, s := range x.Plan.Slots() {
		if s.Source != plan.StandIn {
			continue
		}
		t := s.Type.Elem()
		byName[t.PkgPath()+"."+method.BaseName(t)] = t
		for _, field := range s.Node.Params {
			if name := field.Type.PkgPath() + "." + field.Name; field.Source == plan.NewStruct && t.Field(field.Index).Anonymous &&
				field.Type.PkgPath() == t.PkgPath() && byName[name] == nil {
				byName[name] = t
			}
		}
	}
	return byName
}

// receiverOf returns the full name of the type whose method the frame is in.
func receiverOf(frame runtime.Frame) string {
	name := strings.NewReplacer("[...]", "", "(*", "", ")", "").Replace(frame.Function)
	folder := strings.LastIndex(name, "/") + 1
	parts := strings.SplitN(name[folder:], ".", 3)
	if len(parts) < 3 {
		return ""
	}
	return name[:folder] + strings.ReplaceAll(parts[0], "%2e", ".") + "." + parts[1]
}

// adapters has the option that supplies each type whose stand-in would hide what the test is there to see. They go
// by name, since only the adapter may import its library.
var adapters = map[string]string{
	"go.uber.org/zap.Logger":                                  "zapfake",
	"go.uber.org/zap.SugaredLogger":                           "zapfake",
	"github.com/prometheus/client_golang/prometheus.Registry": "promfake",
}

const oldGomock = "github.com/golang/mock"

// HowToProvide returns what to do about a pointer type that must not get a stand-in, and "" for any other.
func HowToProvide(t reflect.Type) string {
	if t.Kind() != reflect.Pointer || t.Elem().Kind() != reflect.Struct {
		return ""
	}
	t = t.Elem()
	if adapter := adapters[t.PkgPath()+"."+t.Name()]; adapter != "" {
		return fmt.Sprintf("Add automock.Provide(%s.New), from mockrig's fakes/%[1]s, which records to the container.", adapter)
	}
	controller := t
	if t.NumField() > 1 && t.Field(0).Name == "ctrl" && t.Field(1).Name == "recorder" { // as in every mock of mockgen's
		controller = plan.Indirect(t.Field(0).Type)
	}
	switch {
	case controller.Name() != "Controller":
	case controller.PkgPath() == oldGomock+"/gomock":
		return "This is for " + oldGomock + ", which is archived. mockrig stands on its successor, go.uber.org/mock.\n" +
			"Leave the mock out, and the container makes its own. To keep EXPECT, generate it again with go tool automock,\n" +
			"or with go.uber.org/mock/mockgen; or make it with a controller of your own, and give it to automock.Use."
	case controller != t && strings.HasSuffix(controller.PkgPath(), "/gomock"):
		return fmt.Sprintf("It is a mock of mockgen's. Add automock.Provide(New%s).", method.BaseName(t))
	}
	return ""
}
