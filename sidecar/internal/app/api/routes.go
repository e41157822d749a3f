package api

import (
	"slices"

	"github.com/labstack/echo/v4"
)

type route struct {
	method, path string
	handler      echo.HandlerFunc
}

func (s *Server) routes() []route {
	return slices.Concat(s.memberRoutes(), s.bridgeRoutes(), s.sharingRoutes(), s.searchRoutes(), s.conversationRoutes())
}

func plain[Answer any](work func() (Answer, error)) func(echo.Context) (Answer, error) {
	return func(echo.Context) (Answer, error) { return work() }
}

func byID[Answer any](work func(id string) (Answer, error)) func(echo.Context) (Answer, error) {
	return func(c echo.Context) (Answer, error) { return work(c.Param("id")) }
}

func given[Request, Answer any](work func(Request) (Answer, error)) func(echo.Context, Request) (Answer, error) {
	return func(_ echo.Context, request Request) (Answer, error) { return work(request) }
}
