// Package server is what the hub and the issuer share: strict CBOR over HTTP, problem documents,
// limits on connections and memory, and logs and metrics that say nothing about any one request.
package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// ProblemType labels an RFC 9457 problem document.
const ProblemType = "application/problem+json"

// ErrBusy asks a client to come back later.
var ErrBusy = wire.Refuse(http.StatusServiceUnavailable, wire.CodeBusy, "The server is busy. Try again later.")

var errInternal = wire.Refuse(http.StatusInternalServerError, wire.CodeInternal,
	"The server failed. Try again later, and tell its operator if this goes on.")

// New returns a router that sends a handler's *wire.Problem to the client. Any other error
// goes to the log alone, so its text must hold no secret. Both arguments may be nil.
func New(log *slog.Logger, metrics prometheus.Registerer) *echo.Echo {
	requests := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "datashare_network_requests_total", Help: "Requests, by route and outcome.",
	}, []string{"route", "outcome"})
	if metrics != nil {
		metrics.MustRegister(requests)
	}
	faults := &faultLog{log: OrDiscard(log)}
	router := echo.New()
	router.Use(func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			outcome := "ok"
			if err := recovering(next, c); err != nil {
				problem := problemFor(err)
				if problem == errInternal && !errors.Is(c.Request().Context().Err(), context.Canceled) {
					faults.note(err)
				}
				if !c.Response().Committed {
					writeProblem(c.Response(), *problem)
				}
				outcome = string(problem.Code)
			}
			// Path is the pattern that matched, or empty: never text from the client.
			requests.WithLabelValues(c.Path(), outcome).Inc()
			return nil
		}
	})
	return router
}

// OrDiscard returns log, or a silent logger for nil.
func OrDiscard(log *slog.Logger) *slog.Logger {
	if log == nil {
		return slog.New(slog.DiscardHandler)
	}
	return log
}

func recovering(next echo.HandlerFunc, c echo.Context) (err error) {
	defer func() {
		// The panic's value and the stack's arguments may hold parts of the request.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic (%T) at%s", cause, callers())
		}
	}()
	return next(c)
}

func callers() (places string) {
	for depth := 3; depth < 10; depth++ {
		if counter, _, line, ok := runtime.Caller(depth); ok {
			places += fmt.Sprintf(" %s:%d", runtime.FuncForPC(counter).Name(), line)
		}
	}
	return places
}

func problemFor(err error) *wire.Problem {
	if problem, ok := errors.AsType[*wire.Problem](err); ok {
		return problem
	}
	if routing, ok := errors.AsType[*echo.HTTPError](err); ok && routing.Code < http.StatusInternalServerError {
		return wire.Refuse(routing.Code, wire.CodeNotFound, "There is no such route for this method. Check the address and the program's version.")
	}
	return errInternal
}

func writeProblem(w http.ResponseWriter, problem wire.Problem) {
	problem.Title = http.StatusText(problem.Status)
	w.Header().Set("Content-Type", ProblemType)
	if problem.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	w.WriteHeader(problem.Status)
	_ = json.NewEncoder(w).Encode(problem)
}

// faultLog reports failed requests together, on the minute, so that no line dates a request.
type faultLog struct {
	log   *slog.Logger
	mu    sync.Mutex
	count int
	last  error
}

func (f *faultLog) note(err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.count == 0 {
		time.AfterFunc(time.Until(time.Now().Truncate(time.Minute).Add(time.Minute)), f.flush)
	}
	f.count, f.last = f.count+1, err
}

func (f *faultLog) flush() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.log.Error("Requests failed in the last minute.", "count", f.count, "last", f.last.Error())
	f.count, f.last = 0, nil
}
