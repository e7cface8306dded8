package clients_test

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

type objects interface {
	s3.ListObjectsV2APIClient
	s3.HeadObjectAPIClient
	PutObject(context.Context, *s3.PutObjectInput, ...func(*s3.Options)) (*s3.PutObjectOutput, error)
}

var _ objects = (*s3.Client)(nil)

type archive struct{ objects objects }

func newArchive(o objects) *archive { return &archive{o} }

func (a *archive) keys(ctx context.Context) (keys []string, err error) {
	for pages := s3.NewListObjectsV2Paginator(a.objects, &s3.ListObjectsV2Input{Bucket: aws.String("logs")}); pages.HasMorePages(); {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return nil, err
		}
		for _, object := range page.Contents {
			keys = append(keys, aws.ToString(object.Key))
		}
	}
	return keys, nil
}

func (a *archive) store(ctx context.Context, key, text string) error {
	_, err := a.objects.PutObject(ctx, &s3.PutObjectInput{
		Bucket: aws.String("logs"), Key: &key, Body: strings.NewReader(text), StorageClass: types.StorageClassGlacier,
	})
	return err
}

func TestAWSPaginatorEndsByDefault(t *testing.T) {
	a, c := automock.Build[*archive](t, newArchive)

	keys, err := a.keys(t.Context())
	require.NoError(t, err)
	assert.Empty(t, keys)
	assertions.Only(t, c, event.Call(objects.ListObjectsV2, &s3.ListObjectsV2Input{Bucket: aws.String("logs")}))
}

func TestAWSPaginatorFollowsTheStubs(t *testing.T) {
	a, _ := automock.Build[*archive](t, newArchive,
		automock.When(objects.ListObjectsV2).Return(&s3.ListObjectsV2Output{
			Contents: []types.Object{{Key: aws.String("a")}}, IsTruncated: aws.Bool(true), NextContinuationToken: aws.String("2"),
		}, nil),
		automock.When(objects.ListObjectsV2, assertions.Like(&s3.ListObjectsV2Input{ContinuationToken: aws.String("2")})).
			Return(&s3.ListObjectsV2Output{Contents: []types.Object{{Key: aws.String("b")}}}, nil),
	)

	keys, err := a.keys(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "b"}, keys)
}

func TestAWSWaiterAsTheSubject(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		waiter, c := automock.Build[*s3.ObjectExistsWaiter](t, s3.NewObjectExistsWaiter,
			automock.When(s3.HeadObjectAPIClient.HeadObject).Fail(&types.NotFound{}).Fail(&types.NotFound{}).Return(&s3.HeadObjectOutput{}, nil))
		input := &s3.HeadObjectInput{Bucket: aws.String("logs"), Key: aws.String("a")}

		require.NoError(t, waiter.Wait(t.Context(), input, time.Hour))
		assertions.Times(t, c, 3, event.Call(s3.HeadObjectAPIClient.HeadObject, input))
	})
}

func TestAWSInputWithABody(t *testing.T) {
	a, c := automock.Build[*archive](t, newArchive)
	require.NoError(t, a.store(t.Context(), "a", "text"))

	assertions.Called(t, c, objects.PutObject, assertions.Like(&s3.PutObjectInput{Key: aws.String("a"), StorageClass: types.StorageClassGlacier}))
	body, err := io.ReadAll(assertions.Args[*s3.PutObjectInput](t, c, objects.PutObject)[0].Body)
	require.NoError(t, err)
	assert.Equal(t, "text", string(body))
}

func TestAWSFailures(t *testing.T) {
	t.Run("another key", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			a, c := automock.Build[*archive](t, newArchive)
			_ = a.store(t.Context(), "monday", "text")
			assertions.Called(t, c, objects.PutObject, assertions.Like(&s3.PutObjectInput{Key: aws.String("friday")}))
		}, "Key", "monday", "friday")
	})
	t.Run("fields left out", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			a, c := automock.Build[*archive](t, newArchive)
			_ = a.store(t.Context(), "monday", "text")
			assertions.Called(t, c, objects.PutObject, &s3.PutObjectInput{Bucket: aws.String("logs"), Key: aws.String("monday")})
		}, "StorageClass", "Body")
	})
	t.Run("the embedded interface for the whole", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			a, c := automock.Build[*archive](t, newArchive)
			_, _ = a.keys(t.Context())
			assertions.NotCalled(t, c, s3.ListObjectsV2APIClient.ListObjectsV2)
		}, "objects")
	})
	t.Run("the concrete client's method", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*archive](t, newArchive, automock.When((*s3.Client).PutObject).Fail(io.EOF))
		}, "interface")
	})
	t.Run("a page that repeats for ever", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			a, _ := automock.Build[*archive](t, newArchive, automock.Limit(100), automock.When(objects.ListObjectsV2).
				Return(&s3.ListObjectsV2Output{IsTruncated: aws.Bool(true), NextContinuationToken: aws.String("2")}, nil))
			_, _ = a.keys(t.Context())
		}, "ListObjectsV2", "100")
	})
}
