module github.com/golang/mock

go 1.24
