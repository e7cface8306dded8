// Package telemetry checks real loggers and instrumentation, at their newest versions, through the fakes.
package telemetry
