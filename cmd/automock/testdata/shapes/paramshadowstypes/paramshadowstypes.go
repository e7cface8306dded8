// Package paramshadowstypes has parameters named like its own types, predeclared names and generated ones.
package paramshadowstypes

type entry struct{}

type Book interface {
	Find(entry entry) (*entry, error)
	Predeclared(string string, error, any, nil, append int, rest ...bool) (string, error)
	Generated(MockBook, MockBookGeneratedCall, mockrt int) (c, ret1 int)
	Größe(größe int) int
}

type Service struct{ Book Book }

func NewService(book Book) *Service { return &Service{book} }
