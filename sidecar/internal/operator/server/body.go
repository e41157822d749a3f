package server

import (
	"errors"
	"io"
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Read decodes a request's body, which must be the deterministic CBOR of a T in at most limit bytes.
// Its errors are problems, ready to be returned.
func Read[T any](c echo.Context, limit int64) (T, error) {
	var zero T
	request := c.Request()
	if request.ContentLength > limit {
		return zero, tooLarge(c, limit)
	}
	if request.Header.Get("Content-Type") != wire.ContentType {
		return zero, wire.Refuse(http.StatusUnsupportedMediaType, wire.CodeMalformed, "Send the body as %s.", wire.ContentType)
	}
	var body io.Reader = http.NoBody
	if request.Body != nil {
		body = request.Body
	}
	meter := meterOf(request)
	data, err := io.ReadAll(meter.reading(io.LimitReader(body, limit+1), request.ContentLength, limit))
	switch {
	case !meter.doneReading() || errors.Is(err, ErrBusy):
		return zero, ErrBusy
	case err != nil: // its text names the client's address
		return zero, wire.Refuse(http.StatusRequestTimeout, wire.CodeBusy, "The body did not arrive whole. Send it again.")
	case int64(len(data)) > limit:
		return zero, tooLarge(c, limit)
	}
	value, err := wire.Decode[T](data)
	if err != nil {
		return zero, wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, "The body is %v. Check that both ends speak version %d.", err, wire.Version)
	}
	return value, nil
}

func tooLarge(c echo.Context, limit int64) error {
	c.Response().Header().Set("Connection", "close") // so that the rest is not waited for
	return wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "The body is over this route's limit of %d bytes.", limit)
}

// Write answers 200 with the CBOR of value.
func Write(c echo.Context, value any) error {
	data := wire.Encode(value)
	if !meterOf(c.Request()).writing(int64(len(data))) {
		return ErrBusy
	}
	c.Response().Header().Set("Content-Length", strconv.Itoa(len(data)))
	// A client that has left is no fault of the server's, and the error would name its address.
	_ = c.Blob(http.StatusOK, wire.ContentType, data)
	return nil
}
