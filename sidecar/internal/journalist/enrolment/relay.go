package enrolment

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// codePortBusy is the sidecar's own refusal: no issuer sends it.
const codePortBusy wire.Code = "sign_in_port_busy"

// relay holds the one port that a provider may send the browser back to, for the length of one sign-in,
// and sends the browser on to the sidecar's own callback.
type relay struct{ listener net.Listener }

// openRelay opens no port unless the page's redirect differs from the sidecar's own, and is on loopback.
func openRelay(page, own, state string) (relay, error) {
	address, wanted := fixedAddress(page, own)
	if !wanted {
		return relay{}, nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return relay{}, wire.Refuse(http.StatusConflict, codePortBusy, "signing in needs %s, which is in use", address)
	}
	server := &http.Server{ReadHeaderTimeout: time.Minute, Handler: passingOn(own, state)}
	server.SetKeepAlivesEnabled(false)
	go server.Serve(listener) //nolint:errcheck // it ends when the listener is closed
	return relay{listener}, nil
}

func fixedAddress(page, own string) (address string, wanted bool) {
	parsed, err := url.Parse(page)
	if err != nil {
		return "", false
	}
	redirect, err := url.Parse(parsed.Query().Get("redirect_uri"))
	if err != nil || redirect.Hostname() != "127.0.0.1" || redirect.String() == own {
		return "", false
	}
	port, err := strconv.ParseUint(redirect.Port(), 10, 16)
	return redirect.Host, err == nil && port >= wire.LowestSignInPort
}

// passingOn shows the sidecar's address only to the browser that began this sign-in.
func passingOn(own, state string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if subtle.ConstantTimeCompare([]byte(r.URL.Query().Get("state")), []byte(state)) != 1 {
			http.Error(w, "This sign-in is over or was not started here. Go back to Datashare Network.", http.StatusNotFound)
			return
		}
		http.Redirect(w, r, own+"?"+r.URL.Query().Encode(), http.StatusSeeOther)
	}
}

func (r relay) close() {
	if r.listener != nil {
		_ = r.listener.Close()
	}
}
