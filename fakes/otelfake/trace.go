package otelfake

import (
	"context"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// tracers wraps the SDK's provider for the two things that a span processor cannot get: a recorded error
// itself, for errors.Is, and an open span's attributes, which the SDK rewrites in place when it is asked.
type tracers struct {
	*sdk.TracerProvider
	j *journal.Journal
}

func newTracers(j *journal.Journal) *tracers {
	j.Telemetry.AttachTracer(func(ctx context.Context) string {
		return trace.SpanContextFromContext(ctx).SpanID().String()
	})
	const none = -1
	return &tracers{j: j, TracerProvider: sdk.NewTracerProvider(
		sdk.WithSampler(sdk.AlwaysSample()),
		sdk.WithSpanProcessor(processor{j}),
		sdk.WithRawSpanLimits(sdk.SpanLimits{
			AttributeValueLengthLimit: none, AttributeCountLimit: none, EventCountLimit: none, LinkCountLimit: none,
			AttributePerEventCountLimit: none, AttributePerLinkCountLimit: none,
		}),
	)}
}

func (p *tracers) Tracer(name string, opts ...trace.TracerOption) trace.Tracer {
	return &tracer{p.TracerProvider.Tracer(name, opts...), p}
}

type tracer struct {
	trace.Tracer
	provider *tracers
}

func (t *tracer) Start(ctx context.Context, name string, opts ...trace.SpanStartOption) (context.Context, trace.Span) {
	ctx, started := t.Tracer.Start(ctx, name, opts...)
	live, recording := started.(sdk.ReadWriteSpan)
	j := t.provider.j
	if !recording || j.Off() {
		return ctx, started
	}
	record := &journal.Span{
		ID: live.SpanContext().SpanID().String(), TraceID: live.SpanContext().TraceID().String(),
		Parent: j.Telemetry.SpanByID(live.Parent().SpanID().String()), Site: site.Outside("go.opentelemetry.io/"),
	}
	first := stateOf(j, live)
	record.Update(func(state *journal.SpanState) { *state = first })
	j.StartSpan(record)
	s := &span{live, t.provider, record}
	return trace.ContextWithSpan(ctx, s), s
}

// A span keeps its record up to date until it ends. It must not have an End of its own: the SDK's sees a
// panic only if it is the deferred function itself.
type span struct {
	sdk.ReadWriteSpan
	provider *tracers
	record   *journal.Span
}

func (s *span) TracerProvider() trace.TracerProvider { return s.provider }

func (s *span) SetName(name string) {
	s.ReadWriteSpan.SetName(name)
	s.record.Update(func(state *journal.SpanState) { state.Name = name })
}

func (s *span) SetAttributes(kvs ...attribute.KeyValue) {
	s.ReadWriteSpan.SetAttributes(kvs...)
	attrs := attrsOf(kvs)
	s.record.Update(func(state *journal.SpanState) { state.Attrs = append(state.Attrs, attrs...) })
}

func (s *span) SetStatus(code codes.Code, description string) {
	s.ReadWriteSpan.SetStatus(code, description)
	status := s.Status()
	s.record.Update(func(state *journal.SpanState) {
		state.Status, state.Description = status.Code.String(), status.Description
	})
}

func (s *span) AddEvent(name string, opts ...trace.EventOption) {
	s.ReadWriteSpan.AddEvent(name, opts...)
	config := trace.NewEventConfig(opts...)
	event := journal.SpanEvent{Name: name, Attrs: attrsOf(config.Attributes())}
	s.record.Update(func(state *journal.SpanState) { state.Events = append(state.Events, event) })
}

func (s *span) RecordError(err error, opts ...trace.EventOption) {
	s.ReadWriteSpan.RecordError(err, opts...)
	if err == nil {
		return
	}
	config := trace.NewEventConfig(opts...)
	event := journal.SpanEvent{Name: "exception", Attrs: append(attrsOf(config.Attributes()), journal.Attr{Key: "exception.message", Value: err.Error()})}
	s.record.Update(func(state *journal.SpanState) {
		state.Errors, state.Events = append(state.Errors, err), append(state.Events, event)
	})
}

func (s *span) AddLink(link trace.Link) {
	s.ReadWriteSpan.AddLink(link)
	s.record.Update(func(state *journal.SpanState) { state.Links = linksOf(s.provider.j, s) })
}

func stateOf(j *journal.Journal, s sdk.ReadOnlySpan) journal.SpanState {
	return journal.SpanState{
		Name: s.Name(), Kind: s.SpanKind().String(), Attrs: attrsOf(s.Attributes()), Events: eventsOf(s), Links: linksOf(j, s),
		Status: s.Status().Code.String(), Description: s.Status().Description,
	}
}

func eventsOf(s sdk.ReadOnlySpan) (events []journal.SpanEvent) {
	for _, e := range s.Events() {
		events = append(events, journal.SpanEvent{Name: e.Name, Attrs: attrsOf(e.Attributes)})
	}
	return events
}

func linksOf(j *journal.Journal, s sdk.ReadOnlySpan) (links []journal.SpanLink) {
	for _, l := range s.Links() {
		link := journal.SpanLink{
			TraceID: l.SpanContext.TraceID().String(), ID: l.SpanContext.SpanID().String(), Context: l.SpanContext, Attrs: attrsOf(l.Attributes),
		}
		if to := j.Telemetry.SpanByID(link.ID); to != nil && to.TraceID == link.TraceID {
			link.To = to
		}
		links = append(links, link)
	}
	return links
}

// A processor replaces a span's record, at its end, with what the SDK would export.
type processor struct{ j *journal.Journal }

func (p processor) OnEnd(s sdk.ReadOnlySpan) {
	record := p.j.Telemetry.SpanByID(s.SpanContext().SpanID().String())
	if record == nil {
		return
	}
	last := stateOf(p.j, s)
	record.Update(func(state *journal.SpanState) {
		last.Errors = state.Errors
		*state = last
	})
	p.j.EndSpan(record)
}

func (processor) OnStart(context.Context, sdk.ReadWriteSpan) {}
func (processor) Shutdown(context.Context) error             { return nil }
func (processor) ForceFlush(context.Context) error           { return nil }
