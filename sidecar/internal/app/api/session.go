package api

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"html"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// MaxTickets are outstanding at once. One more ends the oldest.
	MaxTickets        = 32
	DefaultTicketLife = 10 * time.Minute

	callbackPath = "/sign-in/callback"
)

// A ticket stands in for the token in the page's address, which the browser's history keeps.
type ticket struct {
	// Comparing hashes tells a guesser nothing by its timing.
	hash    [sha256.Size]byte
	expires time.Time
}

type tickets struct {
	mutex sync.Mutex
	open  []ticket
}

// PageAddress returns an address that opens the journalist's page once.
func (s *Server) PageAddress() string {
	secret := rand.Text()
	s.tickets.mutex.Lock()
	defer s.tickets.mutex.Unlock()
	if len(s.tickets.open) == MaxTickets {
		s.tickets.open = slices.Delete(s.tickets.open, 0, 1)
	}
	// Round drops the monotonic reading, which stands still while a laptop sleeps.
	s.tickets.open = append(s.tickets.open, ticket{sha256.Sum256([]byte(secret)), s.Now().Round(0).Add(s.TicketLife)})
	return s.URL + "/#ticket=" + secret
}

type sessionRequest struct {
	Ticket string `json:"ticket"`
}

var errTicket = wire.Refuse(http.StatusUnauthorized, "bad_ticket", "This address has been used or has expired. Run 'datashare-network open' for a new one.")

func (s *Server) redeem(_ echo.Context, request sessionRequest) (map[string]string, error) {
	hash := sha256.Sum256([]byte(request.Ticket))
	s.tickets.mutex.Lock()
	defer s.tickets.mutex.Unlock()
	found := slices.IndexFunc(s.tickets.open, func(t ticket) bool { return t.hash == hash && s.Now().Before(t.expires) })
	if found < 0 {
		return nil, errTicket
	}
	s.tickets.open = slices.Delete(s.tickets.open, found, found+1)
	return map[string]string{"token": s.Token}, nil
}

const signInPage = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Datashare Network</title><main><h1>Datashare Network</h1><p>%s</p></main></html>
`

// finishSignIn answers a person, not a program. It repeats nothing from the address.
func (s *Server) finishSignIn(c echo.Context) error {
	status, text := http.StatusOK, "Your sign-in was received. Close this tab and go back to Datashare Network."
	err := s.Journalist.FinishSignIn(c.QueryParam("state"), c.QueryParam("code"))
	if problem, refused := errors.AsType[*wire.Problem](err); refused {
		status, text = problem.Status, problem.Detail
	} else if err != nil {
		return err
	}
	return c.HTML(status, fmt.Sprintf(signInPage, html.EscapeString(text)))
}
