package clients_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	pb "google.golang.org/grpc/interop/grpc_testing"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

type relay struct{ client pb.TestServiceClient }

func newRelay(client pb.TestServiceClient) *relay { return &relay{client} }

func request(body string) *pb.SimpleRequest {
	return &pb.SimpleRequest{FillUsername: true, Payload: &pb.Payload{Body: []byte(body)}}
}

func (r *relay) send(ctx context.Context, body string) (user string, err error) {
	req := request(body)
	defer proto.Reset(req) // as a pool would
	// Marshalling changes the message's internal state, which must not count in a comparison.
	if _, err := proto.Marshal(req); err != nil {
		return "", err
	}
	resp, err := r.client.UnaryCall(ctx, req, grpc.WaitForReady(true))
	return resp.GetUsername(), err
}

func (r *relay) download(ctx context.Context) (text string, err error) {
	stream, err := r.client.StreamingOutputCall(ctx, &pb.StreamingOutputCallRequest{})
	for err == nil {
		var part *pb.StreamingOutputCallResponse
		part, err = stream.Recv()
		text += string(part.GetPayload().GetBody())
	}
	if errors.Is(err, io.EOF) {
		return text, nil
	}
	return text, err
}

func TestGRPCClientMatchesMessagesByContent(t *testing.T) {
	r, c := automock.Build[*relay](t, newRelay,
		automock.When(pb.TestServiceClient.UnaryCall, request("hello")).Return(&pb.SimpleResponse{Username: "ada"}, nil),
		automock.When(pb.TestServiceClient.UnaryCall, request("bye")).Fail(status.Error(codes.NotFound, "gone")),
	)

	user, err := r.send(t.Context(), "hello")
	require.NoError(t, err)
	assert.Equal(t, "ada", user)
	_, err = r.send(t.Context(), "bye")
	assert.Equal(t, codes.NotFound, status.Code(err))

	assertions.Called(t, c, pb.TestServiceClient.UnaryCall, request("hello"), grpc.WaitForReady(true))
	assertions.NotCalled(t, c, pb.TestServiceClient.UnaryCall, request("hello"), grpc.WaitForReady(false))
	assertions.Times(t, c, 2, event.Call(pb.TestServiceClient.UnaryCall, gomock.Any(), assertions.Like(&pb.SimpleRequest{FillUsername: true})))
	assertions.Equal(t, []*pb.SimpleRequest{request("hello"), request("bye")},
		assertions.Args[*pb.SimpleRequest](t, c, pb.TestServiceClient.UnaryCall))
}

func TestGRPCClientExpectation(t *testing.T) {
	r, c := automock.Build[*relay](t, newRelay)
	automock.Expect(c, pb.TestServiceClient.UnaryCall, request("hello")).Return(&pb.SimpleResponse{Username: "ada"}, nil)

	user, err := r.send(t.Context(), "hello")
	require.NoError(t, err)
	assert.Equal(t, "ada", user)
}

type download = grpc.ServerStreamingClient[pb.StreamingOutputCallResponse]

func TestGRPCStreamEndsByDefault(t *testing.T) {
	r, c := automock.Build[*relay](t, newRelay)

	text, err := r.download(t.Context())
	require.NoError(t, err)
	assert.Empty(t, text)
	assertions.Times(t, c, 1, event.Call(download.Recv))
}

func TestGRPCStreamPlaysItsAnswers(t *testing.T) {
	part := func(body string) *pb.StreamingOutputCallResponse {
		return &pb.StreamingOutputCallResponse{Payload: &pb.Payload{Body: []byte(body)}}
	}
	r, _ := automock.Build[*relay](t, newRelay,
		automock.When(pb.TestService_StreamingOutputCallClient.Recv).Return(part("he"), nil).Return(part("llo"), nil).Fail(io.EOF))

	text, err := r.download(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "hello", text)
}

func TestRealGRPCClientOverAMockConnection(t *testing.T) {
	r, c := automock.Build[*relay](t, newRelay,
		automock.Provide(pb.NewTestServiceClient),
		automock.Spy[pb.TestServiceClient](),
		automock.When(grpc.ClientConnInterface.Invoke).Do(func(_ context.Context, _ string, _, reply any, _ ...grpc.CallOption) error {
			reply.(*pb.SimpleResponse).Username = "ada"
			return nil
		}),
	)

	user, err := r.send(t.Context(), "hello")
	require.NoError(t, err)
	assert.Equal(t, "ada", user)
	assertions.InOrder(t, c,
		event.Call(pb.TestServiceClient.UnaryCall, request("hello")),
		event.Call(grpc.ClientConnInterface.Invoke, pb.TestService_UnaryCall_FullMethodName, request("hello"), gomock.Any()))
}

// TestServiceServer has an unexported method, so no type of ours could implement it without embedding.
func TestSealedGRPCServer(t *testing.T) {
	c := automock.New(t, automock.When(pb.TestServiceServer.UnaryCall, request("hello")).Return(&pb.SimpleResponse{Username: "ada"}, nil))
	mock := automock.Get[pb.TestServiceServer](c)

	server := grpc.NewServer()
	defer server.Stop()
	pb.RegisterTestServiceServer(server, mock) // checks by reflection that the mock implements the service
	assert.Contains(t, server.GetServiceInfo(), pb.TestService_ServiceDesc.ServiceName)

	wire, err := proto.Marshal(request("hello"))
	require.NoError(t, err)
	replies := map[string]any{}
	for _, m := range pb.TestService_ServiceDesc.Methods {
		replies[m.MethodName], err = m.Handler(mock, t.Context(), func(in any) error { return proto.Unmarshal(wire, in.(proto.Message)) }, nil)
		require.NoError(t, err)
	}
	for _, s := range pb.TestService_ServiceDesc.Streams {
		require.NoError(t, s.Handler(mock, automock.Get[grpc.ServerStream](c)))
	}

	assertions.Equal[any](t, &pb.SimpleResponse{Username: "ada"}, replies["UnaryCall"])
	assertions.Equal[any](t, &pb.Empty{}, replies["EmptyCall"])
	assertions.Times(t, c, 1, event.Call(pb.TestServiceServer.FullDuplexCall))
}

func TestGRPCFailures(t *testing.T) {
	t.Run("another message", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			r, c := automock.Build[*relay](t, newRelay)
			_, _ = r.send(t.Context(), "hello")
			assertions.Called(t, c, pb.TestServiceClient.UnaryCall, request("help"))
		}, "UnaryCall", "help", "hello")
	})
	t.Run("a stub that missed", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			r, _ := automock.Build[*relay](t, newRelay, automock.When(pb.TestServiceClient.UnaryCall, request("help")).Fail(io.EOF))
			_, _ = r.send(t.Context(), "hello")
		}, "UnaryCall", "help", "hello")
	})
	t.Run("an expectation that missed", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			r, c := automock.Build[*relay](t, newRelay)
			automock.Expect(c, pb.TestServiceClient.UnaryCall, request("help"))
			_, _ = r.send(t.Context(), "hello")
		}, "UnaryCall", "help", "hello")
	})
	t.Run("the server for the client", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*relay](t, newRelay, automock.When(pb.TestServiceServer.UnaryCall).Fail(io.EOF))
		}, "TestServiceServer")
	})
	t.Run("a message of the wrong type", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*relay](t, newRelay, automock.When(pb.TestServiceClient.UnaryCall).Return(&pb.Empty{}, nil))
		}, "Empty", "SimpleResponse")
	})
	t.Run("a connection, where no stand-in is made", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*relay](t, func(conn *grpc.ClientConn) *relay { return newRelay(pb.NewTestServiceClient(conn)) }, automock.StrictAll())
		}, "*grpc.ClientConn")
	})
	t.Run("a matcher that may be the context", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			_, c := automock.Build[*relay](t, newRelay)
			assertions.NotCalled(t, c, pb.TestServiceClient.UnaryCall, assertions.Like(request("a")), grpc.WaitForReady(true))
		}, "context")
	})
}
