// Package externaltests is tested from outside, with interfaces that it could not import.
package externaltests

type Order struct{ ID string }

type Repo interface{ Get(id string) Order }

type Service struct{ Repo Repo }

func NewService(repo Repo) *Service { return &Service{repo} }
