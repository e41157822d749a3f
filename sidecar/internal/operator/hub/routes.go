package hub

import (
	"context"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errWrongFilter = wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, "The filter is not the well-formed filter that a record describes. Publish again.")

func (h *Hub) routes(metrics prometheus.Registerer) http.Handler {
	router := server.New(h.log, metrics)
	router.GET(wire.RouteManifests, func(c echo.Context) error { return server.Write(c, h.Epochs().Public(h.now())) })
	router.POST(wire.RouteRevoke, h.postRevocation)

	router.GET(wire.RouteHead, h.forMembers(h.getHead))
	router.POST(wire.RouteEntries, h.forMembers(h.postEntry))
	router.POST(wire.RouteBlocks, h.forMembers(answering(h.blocks)))
	router.POST(wire.RouteFilters, h.forMembers(answering(h.filters)))
	router.POST(wire.RouteReplies, h.forMembers(answering(h.replies)))
	router.POST(wire.RouteMailbox, h.forMembers(answering(h.mailbox)))
	router.POST(wire.RoutePIR, h.forMembers(h.postFetch))
	router.POST(wire.RouteIdentity, h.forMembers(answering(h.identity)))
	return router
}

// forMembers turns outsiders away before their body is read.
func (h *Hub) forMembers(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if !h.Epochs().Admits(c.Request().Header.Get("Authorization"), h.now()) {
			return wire.Refuse(http.StatusUnauthorized, wire.CodeNoAccess, "This needs the current access key. Get it from the issuer, and check your clock.")
		}
		return next(c)
	}
}

func answering[Request, Answer any](answer func(context.Context, Request) (Answer, error)) echo.HandlerFunc {
	return func(c echo.Context) error {
		request, err := server.Read[Request](c, wire.MaxSmallBody)
		if err != nil {
			return err
		}
		value, err := answer(c.Request().Context(), request)
		if err != nil {
			return err
		}
		return server.Write(c, value)
	}
}

func (h *Hub) getHead(c echo.Context) error {
	head, err := h.head(c.Request().Context())
	if err != nil {
		return err
	}
	return server.Write(c, head)
}

func (h *Hub) postEntry(c echo.Context) error {
	post, err := server.Read[wire.Post](c, wire.MaxPostBody)
	if err != nil {
		return err
	}
	return h.accept(c, post)
}

func (h *Hub) postRevocation(c echo.Context) error {
	entry, err := server.Read[wire.Entry](c, wire.MaxEntrySize)
	if err != nil {
		return err
	}
	if entry.Kind != wire.KindRevocation {
		return wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, "This route takes only revocations. Post other entries to %s.", wire.RouteEntries)
	}
	return h.accept(c, wire.Post{Entry: entry})
}

// accept does every check that needs no state before the write joins the queue.
func (h *Hub) accept(c echo.Context, post wire.Post) (err error) {
	w := &write{id: post.Entry.ID(), filter: post.Filter, now: h.now()}
	if post.Entry.Kind.OnBoard() {
		if w.encoded = wire.Encode(post.Entry); len(w.encoded) > wire.MaxEntrySize {
			return wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "An entry for the board is at most %d bytes.", wire.MaxEntrySize)
		}
	}
	if w.Checked, err = h.Epochs().Check(post.Entry, w.now); err != nil {
		return refusalFor(err)
	}
	if usesReplacedRevoker(w.Checked, h.Epochs()) {
		return errRevokerReplaced
	}
	if len(post.Filter) > 0 && (w.Kind != wire.KindRecord || !describes(w.Record.Publication, post.Filter)) {
		return errWrongFilter
	}
	if w.Kind == wire.KindReplies {
		if w.signer, err = signerOf(c.Request().Header.Get(wire.HeaderSigner), post.Entry); err != nil {
			return refusalFor(err)
		}
	}
	if err := h.commit(w); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func describes(publication wire.Publication, data []byte) bool {
	_, err := filter.Parse(data)
	return err == nil && len(data) == int(publication.FilterSize) && wire.Sum(data) == publication.Filter
}

func refusalFor(err error) *wire.Problem {
	switch {
	case errors.Is(err, wire.ErrExpired):
		return wire.Refuse(http.StatusForbidden, wire.CodeExpired, "The entry is refused (%v). Use a token of the current epoch, and check your clock.", err)
	case errors.Is(err, wire.ErrForged):
		return wire.Refuse(http.StatusForbidden, wire.CodeForged, "The entry is refused (%v).", err)
	}
	return wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, "The entry is refused (%v).", err)
}
