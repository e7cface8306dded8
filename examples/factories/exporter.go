// Package factories exports a tenant's statement. What it works with is chosen by key while it runs: a
// statement by tenant, an encoder by format and a bucket by region.
package factories

import (
	"context"
	"errors"
	"fmt"
)

// ErrUnknownFormat is returned for a format that has no encoder.
var ErrUnknownFormat = errors.New("unknown format")

// A Ledger holds every tenant's charges.
type Ledger interface {
	Charges(ctx context.Context, tenant string) (cents []int64, err error)
}

// A Statement is one tenant's view of the ledger.
type Statement struct {
	ledger Ledger
	tenant string
}

// NewStatement returns the tenant's statement.
func NewStatement(ledger Ledger, tenant string) *Statement { return &Statement{ledger, tenant} }

// Total returns what the tenant owes, in cents.
func (s *Statement) Total(ctx context.Context) (total int64, err error) {
	charges, err := s.ledger.Charges(ctx, s.tenant)
	for _, cents := range charges {
		total += cents
	}
	return total, err
}

// An Encoder writes a statement in one format.
type Encoder interface {
	Encode(tenant string, cents int64) []byte
}

// A Bucket stores files in one region.
type Bucket interface {
	Put(ctx context.Context, name string, content []byte) error
}

// OpenBucket returns a region's bucket.
type OpenBucket func(region string) (Bucket, error)

// An Export says whose statement is wanted, how and where.
type Export struct{ Tenant, Format, Region string }

// An Exporter stores statements as files.
type Exporter struct {
	statementOf func(tenant string) *Statement
	encoders    map[string]Encoder
	open        OpenBucket
}

// NewExporter returns an exporter for the formats that encoders has as keys.
func NewExporter(statementOf func(tenant string) *Statement, encoders map[string]Encoder, open OpenBucket) *Exporter {
	return &Exporter{statementOf, encoders, open}
}

// Export stores the statement as a file named after the tenant and the format.
func (e *Exporter) Export(ctx context.Context, export Export) error {
	encoder, ok := e.encoders[export.Format]
	if !ok {
		return fmt.Errorf("%w: %s", ErrUnknownFormat, export.Format)
	}
	total, err := e.statementOf(export.Tenant).Total(ctx)
	if err != nil {
		return fmt.Errorf("adding up: %w", err)
	}
	bucket, err := e.open(export.Region)
	if err != nil {
		return fmt.Errorf("opening the bucket in %s: %w", export.Region, err)
	}
	return bucket.Put(ctx, export.Tenant+"."+export.Format, encoder.Encode(export.Tenant, total))
}
