package server

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"
	"golang.org/x/sync/semaphore"
)

// Limits of one listener.
const (
	// MaxConnections are open at once; more wait to be accepted.
	MaxConnections = 4096
	// MaxRequests are served at once; more are told that the server is busy.
	MaxRequests = 1024
	// MaxBodyMemory is shared by the bodies in transit, beyond the first FreeBodyMemory bytes of each
	// request. So large transfers cannot crowd out small ones.
	MaxBodyMemory  = 256 << 20
	FreeBodyMemory = 64 << 10
	MaxHeaderSize  = 8 << 10

	// A transfer may take patience, plus its size at the speed of a poor Tor circuit, in bytes a second.
	patience     = time.Minute
	slowestSpeed = 16 << 10
	// ShutdownGrace is how long running requests may go on after the order to stop.
	ShutdownGrace = 20 * time.Second
)

// Serve answers on listener until ctx ends, then lets running requests finish. It closes the listener.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler:           limit(handler, MaxRequests, MaxBodyMemory),
		ReadHeaderTimeout: patience,
		ReadTimeout:       patience,
		WriteTimeout:      2 * patience,
		IdleTimeout:       patience / 2,
		MaxHeaderBytes:    MaxHeaderSize,
		ErrorLog:          log.New(io.Discard, "", 0), // its lines name clients
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(netutil.LimitListener(listener, MaxConnections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), ShutdownGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		_ = server.Close()
	}
	<-failed //nolint:errcheck // it only says that the server was closed
	return nil
}

func limit(handler http.Handler, maxRequests, maxMemory int64) http.Handler {
	requests := semaphore.NewWeighted(maxRequests)
	shared := &memory{free: maxMemory, moving: map[*meter]bool{}}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !requests.TryAcquire(1) {
			w.Header().Set("Connection", "close")
			writeProblem(w, *ErrBusy)
			return
		}
		defer requests.Release(1)
		m := &meter{memory: shared, connection: http.NewResponseController(w)}
		defer m.release()
		handler.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), meterKey{}, m)))
	})
}
