// Package clients tests mockrig on the interfaces of gRPC, the AWS SDK and go-redis. Nothing is dialled.
package clients
