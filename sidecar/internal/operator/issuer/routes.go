package issuer

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxRequestSize bounds every request but one for tokens, which may have wire.MaxSmallBody.
const MaxRequestSize = 16 << 10

func (i *Issuer) routes(metrics prometheus.Registerer) http.Handler {
	router := server.New(i.log, metrics)
	router.POST(wire.RouteJoin, acknowledging(i.join))
	router.POST(wire.RouteSignInStart, answering(MaxRequestSize, i.startSignIn))
	router.POST(wire.RouteSignInEnd, acknowledging(i.endSignIn))
	router.POST(wire.RouteAllowance, answering(MaxRequestSize, i.allowance))
	router.POST(wire.RouteCommitments, answering(MaxRequestSize, i.commitments))
	router.POST(wire.RouteTokens, answering(wire.MaxSmallBody, i.tokens))
	return router
}

func answering[Request, Answer any](limit int64, handle func(context.Context, Request) (Answer, error)) echo.HandlerFunc {
	return func(c echo.Context) error {
		request, err := server.Read[Request](c, limit)
		if err != nil {
			return err
		}
		answer, err := handle(c.Request().Context(), request)
		if err != nil {
			return err
		}
		return server.Write(c, answer)
	}
}

func acknowledging[Request any](handle func(context.Context, Request) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		request, err := server.Read[Request](c, MaxRequestSize)
		if err != nil {
			return err
		}
		if err := handle(c.Request().Context(), request); err != nil {
			return err
		}
		return c.NoContent(http.StatusNoContent)
	}
}

func malformed(format string, arguments ...any) error {
	return wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, format, arguments...)
}
