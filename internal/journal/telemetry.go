package journal

// Telemetry is what the fakes that write to a journal have attached.
type Telemetry struct{}
