package simulate

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type purpose int

const (
	other purpose = iota
	readChain
	postSlot
	postCoverKey
	fetchMailbox
	fetchPrivately
	postReplies
	readReplies
)

// exchange is one request and its answer, in bytes, split by how they grow.
type exchange struct {
	habit   int
	purpose purpose
	fixed   int
	// perMember is searches, records and replies. mail is the pool and notices.
	perMember, mail, coverKeys int
	// entries is the size of the store in a private fetch, whose bodies follow from it.
	entries int
}

// stampSize is what a traffic token adds to an entry.
var stampSize = len(wire.Encode(wire.Entry{Stamp: &wire.Stamp{
	Epoch: 1, Endorsements: []wire.Endorsement{{Signature: make([]byte, token.MaxSignatureSize)}},
}})) - len(wire.Encode(wire.Entry{}))

// onionHost is as long as a hub's name.
var onionHost = strings.Repeat("a", 56) + ".onion"

// wireSize is the length of the exchange as net/http writes it on a connection of its own.
func wireSize(request virtualnet.Request, response virtualnet.Response) int {
	var written bytes.Buffer
	outgoing := http.Request{
		Method: request.Method, URL: &url.URL{Host: onionHost, Path: request.Route}, Header: request.Header, Close: true,
		ContentLength: int64(len(request.Body)), Body: bodyOf(request.Body),
	}
	incoming := http.Response{
		StatusCode: response.Status, ProtoMajor: 1, ProtoMinor: 1, Close: true,
		Header:        http.Header{"Date": {request.At.Format(http.TimeFormat)}},
		ContentLength: int64(len(response.Body)), Body: bodyOf(response.Body),
	}
	if len(response.Body) > 0 {
		incoming.Header.Set("Content-Type", wire.ContentType)
	}
	_, _ = outgoing.Write(&written), incoming.Write(&written) // all in memory
	return written.Len()
}

func bodyOf(data []byte) io.ReadCloser {
	if len(data) == 0 {
		return nil
	}
	return io.NopCloser(bytes.NewReader(data))
}

// repliesRead is how many of each search's replies its querier has fetched.
type repliesRead map[wire.Hash]int

func dissect(request virtualnet.Request, response virtualnet.Response, read repliesRead) (e exchange, err error) {
	if request.Route == wire.RoutePIR {
		asked, err := wire.Decode[wire.PIRRequest](request.Body)
		headers := wireSize(request, virtualnet.Response{Status: http.StatusOK, Body: []byte{0}}) - len(asked.Request)
		return exchange{purpose: fetchPrivately, fixed: headers, entries: int(asked.Count)}, err
	}
	e.fixed = wireSize(request, response)
	if request.Route == wire.RouteReplies && response.Status == http.StatusNotFound {
		return e, nil // a search's last poll may find it expired
	}
	if response.Status/100 != 2 {
		return e, fmt.Errorf("the simulated hub answered %s with status %d, so the figures would be wrong", request.Route, response.Status)
	}
	switch request.Route {
	case wire.RouteHead:
		e.purpose = readChain
	case wire.RouteBlocks:
		e.purpose, err = readChain, e.addPage(response.Body)
	case wire.RouteMailbox:
		e.purpose = fetchMailbox
	case wire.RouteReplies:
		e.purpose, err = readReplies, e.addReplies(request, response.Body, read)
	case wire.RouteEntries:
		entry, _ := request.Entry() // the hub took it
		e.addPost(entry)
	}
	return e, err
}

func (e *exchange) move(part *int, size int) { *part, e.fixed = *part+size, e.fixed-size }

func (e *exchange) addPost(entry wire.Entry) {
	switch entry.Kind {
	case wire.KindSlot, wire.KindMailbox:
		e.purpose = postSlot
	case wire.KindCoverKey:
		e.purpose = postCoverKey
	case wire.KindReplies:
		e.purpose = postReplies
		e.move(&e.perMember, len(entry.Body))
	}
	if entry.Stamp == nil && entry.Kind != wire.KindMailbox {
		e.fixed += stampSize
	}
}

func (e *exchange) addPage(body []byte) error {
	page, err := wire.Decode[wire.Page](body)
	for _, block := range page.Blocks {
		e.move(&e.mail, len(block.Pool)+len(block.Notices))
		e.move(&e.perMember, len(block.Checkpoint))
		board, boardErr := wire.DecodeEntries(block.Board, wire.MaxBoardEntries)
		err = errors.Join(err, boardErr)
		for _, encoded := range board {
			entry, entryErr := wire.Decode[wire.Entry](encoded)
			if err = errors.Join(err, entryErr); entry.Kind == wire.KindCoverKey {
				e.move(&e.coverKeys, len(wire.Encode(encoded)))
				e.coverKeys += stampSize
			} else {
				e.move(&e.perMember, len(wire.Encode(encoded)))
			}
		}
	}
	return err
}

// addReplies leaves as fixed the last known reply, which each poll reads again.
func (e *exchange) addReplies(request virtualnet.Request, body []byte, read repliesRead) error {
	asked, askedErr := wire.Decode[wire.RepliesRequest](request.Body)
	page, pageErr := wire.Decode[wire.ReplyPage](body)
	end := int(page.First) + len(page.Sealed)
	if fresh := min(end-read[asked.Query], len(page.Sealed)); fresh > 0 {
		e.move(&e.perMember, fresh*len(wire.Encode(page.Sealed[0])))
	}
	read[asked.Query] = end
	return errors.Join(askedErr, pageErr)
}
