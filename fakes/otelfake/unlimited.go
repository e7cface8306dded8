package otelfake

import (
	"os"
	"reflect"

	sdk "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/exemplar"
	"go.opentelemetry.io/otel/sdk/resource"
)

// Past its cardinality limit the SDK pours new series into one, and a check for any of them would read 0.
// sdk.WithCardinalityLimit came with v1.38.0, and naming it would force that version on every user.

// unlimited returns options that lift the limit, which must come before any other. The SDK's options are funcs
// from a config to a config, so one that returns the zero config sets the limit to 0, which means none.
func unlimited() []sdk.Option {
	option, ok := limitOption()
	if !ok {
		return nil
	}
	reset := reflect.MakeFunc(option, func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.Zero(option.Out(0))} })
	return []sdk.Option{
		reset.Interface().(sdk.Option), sdk.WithResource(resource.Default()), sdk.WithExemplarFilter(exemplar.TraceBasedFilter),
	}
}

// limitOption returns the func type of the SDK's options, and whether its config has a limit.
func limitOption() (reflect.Type, bool) {
	option := reflect.TypeOf(sdk.WithView())
	if option.Kind() != reflect.Func || option.NumOut() != 1 || option.Out(0).Kind() != reflect.Struct {
		return nil, false
	}
	_, ok := option.Out(0).FieldByName("cardinalityLimit")
	return option, ok
}

// forgetLimitVariable is for an SDK that has no limit in its config. That one has a limit only if this variable
// is set, reads it as each instrument is made, and offers no other way to overrule it.
func forgetLimitVariable() {
	const name = "OTEL_GO_X_CARDINALITY_LIMIT"
	if _, inConfig := limitOption(); !inConfig && os.Getenv(name) != "" {
		_ = os.Unsetenv(name)
	}
}
