package server

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errRetired = wire.Refuse(http.StatusGone, wire.CodeExpired,
	"This address is no longer in use. The manifests give the new one.")

// Whereabouts are all the addresses of a service. It has more than one after a recovery.
type Whereabouts struct {
	// List gives those in the manifests in use, oldest first.
	List func() []netsetup.Address
	// Lasting are the routes that a retired address still serves. With none, it is not opened again.
	Lasting []string
}

// RunAt is Run at each of a service's addresses. It fills in the service's Dir and Address.
func (f Flags) RunAt(ctx context.Context, service Service, where Whereabouts) error {
	addresses := where.List()
	older, newest := addresses[:len(addresses)-1], addresses[len(addresses)-1]
	service.Dir, service.Address = newest.Dir, newest.URL
	service.Handler = retiring(service.Handler, older, where.Lasting)
	service.noticeMove(where, newest)

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	for _, address := range older {
		retired := address.Retired(wire.TimeOf(time.Now()))
		if retired && len(where.Lasting) == 0 {
			continue
		}
		err := f.alsoServe(ctx, group, &service, address)
		if retired && errors.Is(err, fs.ErrNotExist) {
			service.Log.Warn("A retired address stays closed, since its onion key is gone.", "address", address.URL)
		} else if err != nil {
			stop()
			return errors.Join(err, group.Wait())
		}
	}
	group.Go(func() error { return f.Run(ctx, service) })
	return group.Wait()
}

// alsoServe opens an older address, unless something else forwards it to --listen.
func (f Flags) alsoServe(ctx context.Context, group *errgroup.Group, service *Service, older netsetup.Address) error {
	address, err := url.Parse(older.URL)
	if err != nil {
		return err
	}
	publishes := isOnion(address) && !f.NoOnion
	if !publishes && f.Listen != "" {
		return nil
	}
	f.Listen = ""
	listener, err := f.listen(address)
	if err != nil {
		return err
	}
	var onion *tor.Service
	if publishes {
		onion, err = f.publish(ctx, Service{Dir: older.Dir, Log: service.Log}, address.Hostname(), listener.Addr().String())
		if err != nil {
			return errors.Join(err, listener.Close())
		}
		service.Ready = service.readiness(onion)
	}
	handler := service.Handler
	group.Go(func() error {
		if onion != nil {
			defer onion.Close()
		}
		return Serve(ctx, listener, handler)
	})
	service.Log.Info("Also serving an earlier address.", "address", older.URL)
	return nil
}

// noticeMove has the log and the readiness check say when a reload brings an address that is not open.
func (s *Service) noticeMove(where Whereabouts, open netsetup.Address) {
	check := func() error {
		addresses := where.List()
		if newest := addresses[len(addresses)-1].URL; newest != open.URL {
			return fmt.Errorf("the manifests give a new address, %s: restart the service to open it", newest)
		}
		return nil
	}
	ready, reload := s.Ready, s.Reload
	s.Ready = func(ctx context.Context) error { return errors.Join(ready(ctx), check()) }
	s.Reload = func() error { return errors.Join(reload(), check()) }
}

// retiring goes by the Host header, which a load balancer passes on. It is no guard: the new address is public.
func retiring(next http.Handler, older []netsetup.Address, lasting []string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		now := wire.TimeOf(time.Now())
		retired := slices.ContainsFunc(older, func(address netsetup.Address) bool {
			return address.Retired(now) && strings.HasSuffix(address.URL, "://"+r.Host)
		})
		if retired && !slices.Contains(lasting, r.URL.Path) {
			writeProblem(w, *errRetired)
			return
		}
		next.ServeHTTP(w, r)
	})
}
