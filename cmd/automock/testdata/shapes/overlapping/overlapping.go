// Package overlapping embeds one method twice, and has methods whose signatures go vet dictates.
package overlapping

import (
	"encoding/json"
	"io"
)

type File interface {
	io.ReadCloser
	io.WriteCloser
	io.ByteScanner
	json.Marshaler
	Close() error
	expectReadByte()
}

type Service struct{ File File }

func NewService(file File) *Service { return &Service{file} }
