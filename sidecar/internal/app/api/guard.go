package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var (
	errHost   = wire.Refuse(http.StatusForbidden, "bad_host", "The sidecar answers only to 127.0.0.1, [::1] and localhost. Use one of these in the address.")
	errOrigin = wire.Refuse(http.StatusForbidden, "bad_origin", "Another site's page may not call the sidecar. Use its own page: 'datashare-network open'.")
	errToken  = wire.Refuse(http.StatusUnauthorized, "unauthorized",
		"The bearer token is missing or wrong. It changes each time the sidecar starts: read it from sidecar.json, or run 'datashare-network open' again.")
)

// IsLoopback reports whether a host, without its port, can only mean this machine. It asks no resolver.
func IsLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || (err == nil && address.IsLoopback() && address.Zone() == "")
}

// guard keeps out other sites' pages, which the journalist's browser would let reach loopback.
func guard(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		request, header := c.Request(), c.Response().Header()
		header.Set("Cache-Control", "no-store")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		if !IsLoopback((&url.URL{Host: request.Host}).Hostname()) {
			return errHost
		}
		// A sign-in does come back from another site. Its state is what protects it.
		if origin := request.Header.Get("Origin"); origin != "" && origin != "http://"+request.Host && request.URL.Path != callbackPath {
			return errOrigin
		}
		return next(c)
	}
}

func (s *Server) requireToken(next echo.HandlerFunc) echo.HandlerFunc {
	wanted := sha256.Sum256([]byte(s.Token))
	return func(c echo.Context) error {
		scheme, token, _ := strings.Cut(c.Request().Header.Get("Authorization"), " ")
		given := sha256.Sum256([]byte(token))
		if subtle.ConstantTimeCompare(given[:], wanted[:]) != 1 || token == "" || !strings.EqualFold(scheme, "Bearer") {
			c.Response().Header().Set("WWW-Authenticate", "Bearer")
			return errToken
		}
		return next(c)
	}
}
