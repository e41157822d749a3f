package tor

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync/atomic"
)

// MaxStreamsPerCircuit keeps one solved puzzle from paying for any number of connections at once.
const MaxStreamsPerCircuit = 16

// Service is an onion service. It has the methods Status, Wait and Close,
// and is Ready once a directory has accepted its descriptor.
type Service struct {
	*monitor
	program     string
	key         onionKey
	target      string
	proofOfWork atomic.Bool
}

// Publish starts a tor that forwards port 80 of the onion address to target, a loopback host:port.
// keyFile holds what NewOnionKey made. Publish returns once tor has taken the key, which needs no
// network. ctx bounds only that wait; the service lasts until Close, across restarts of tor.
func Publish(ctx context.Context, config Config, keyFile, target string, log *slog.Logger) (*Service, error) {
	if config.Program == "" {
		return nil, errors.New("an onion service needs a tor of its own, and a SOCKS address is not enough: install tor, or give its path")
	}
	err := config.check()
	if err != nil {
		return nil, err
	}
	found, err := config.resolve()
	if err != nil {
		return nil, err
	}
	content, err := os.ReadFile(keyFile)
	if err != nil {
		return nil, fmt.Errorf("cannot read the onion key (%w): give the file that was made when the network was set up", err)
	}
	service := &Service{monitor: newMonitor(log), program: found.Program}
	if service.key, err = decodeOnionKey(content); err != nil {
		return nil, err
	}
	if service.target, err = serviceTarget(target); err != nil {
		return nil, err
	}
	outcome := make(chan error, 1)
	report := func(err error) {
		select {
		case outcome <- err:
		default:
		}
	}
	s := &supervisor{monitor: service.monitor, config: found, socksPort: "0", serviceID: service.id(), onFailure: report}
	s.prepare = func(ctx context.Context, c *control) error {
		err := service.add(ctx, c)
		report(err)
		return err
	}
	if err := s.begin(); err != nil {
		return nil, err
	}
	select {
	case err = <-outcome:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		_ = service.Close()
		return nil, fmt.Errorf("cannot publish the onion service: %w", err)
	}
	return service, nil
}

// Hostname is the service's address, ending in .onion.
func (s *Service) Hostname() string { return s.key.hostname() }

// ProofOfWork reports whether tor has that defence and has accepted it for this service.
func (s *Service) ProofOfWork() bool { return s.proofOfWork.Load() }

func (s *Service) id() string { return strings.TrimSuffix(s.Hostname(), onionSuffix) }

// serviceTarget also takes the address of a listener on all interfaces.
func serviceTarget(target string) (string, error) {
	if host, port, err := net.SplitHostPort(target); err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		target = "127.0.0.1:" + port
	}
	addresses := loopbackAddresses(target)
	if addresses == nil {
		return "", fmt.Errorf("an onion service forwards in clear, so only to this computer, not to %q: listen on an address like 127.0.0.1:8080", target)
	}
	return addresses[0], nil
}

func (s *Service) add(ctx context.Context, c *control) error {
	line := fmt.Sprintf("ADD_ONION %s Flags=MaxStreamsCloseCircuit MaxStreams=%d Port=80,%s", s.key.blob(), MaxStreamsPerCircuit, s.target)
	var answer reply
	err := errRefused
	hasPuzzles, _ := HasPuzzles(ctx, s.program) // a tor that does not know the question has none
	if hasPuzzles {
		answer, err = c.command(ctx, line+" PoWDefensesEnabled=1")
	}
	s.proofOfWork.Store(err == nil)
	if errors.Is(err, errRefused) {
		s.log.Warn("the onion service has no proof-of-work defence: install tor 0.4.9 or later, built with its pow module")
		answer, err = c.command(ctx, line)
	}
	if err == nil && answer.value("ServiceID") != s.id() {
		return errors.New("tor derived another address from the onion key")
	}
	return err
}
