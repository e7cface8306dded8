package factories

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

var exporter = testkit.For[*Exporter](NewExporter,
	// statementOf calls this constructor, with its own argument as the tenant.
	automock.Provide(NewStatement),
	// The map of encoders gets these keys, each with a mock of its own.
	automock.Members[Encoder]("csv", "pdf"),
)

var (
	openBucket = automock.Func[OpenBucket]()
	acme       = Export{Tenant: "acme", Format: "csv", Region: "eu"}
)

func TestEachKeyPicksItsPart(t *testing.T) {
	e, c := exporter.Build(t,
		automock.When(Ledger.Charges, "acme").Return([]int64{250, 100}, nil),
		automock.At("csv", automock.When(Encoder.Encode, "acme", 350).Return([]byte("acme,350"))),
	)

	require.NoError(t, e.Export(t.Context(), acme))

	// With no stub, the factory returns the container's Bucket mock.
	assertions.Called(t, c, openBucket, "eu")
	assertions.Called(t, c, Bucket.Put, "acme.csv", []byte("acme,350"))
	assertions.NotCalled(t, c.At("pdf"), Encoder.Encode)
}

type memBucket map[string][]byte

func (b memBucket) Put(_ context.Context, name string, content []byte) error {
	b[name] = content
	return nil
}

func TestFilesStayInTheirRegion(t *testing.T) {
	eu, us := memBucket{}, memBucket{}
	e, _ := exporter.Build(t,
		automock.When(openBucket, "eu").Return(eu, nil),
		automock.When(openBucket, "us").Return(us, nil),
	)

	require.NoError(t, e.Export(t.Context(), acme))
	require.NoError(t, e.Export(t.Context(), Export{Tenant: "initech", Format: "pdf", Region: "us"}))

	require.Equal(t, memBucket{"acme.csv": nil}, eu)
	require.Equal(t, memBucket{"initech.pdf": nil}, us)
}

func TestWhatCannotBeExported(t *testing.T) {
	errClosed := errors.New("the region is closed")
	testkit.Table(t, exporter, testkit.NoResult((*Exporter).Export), []testkit.Case[Export, testkit.None]{
		{Name: "an unknown format", In: Export{Tenant: "acme", Format: "xls"}, WantErr: ErrUnknownFormat},
		{
			Name: "a closed region", In: acme, WantErr: errClosed,
			Given: []automock.Option{automock.When(openBucket, "eu").Fail(errClosed)},
		},
	})
}
