package api

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Limits of a request's body, in bytes.
const (
	MaxBody = 256 << 10
	// MaxSelectionBody has room for corpus.MaxListLength of Datashare's document ids.
	MaxSelectionBody = 16 << 20
	// MaxFileBody is the most that Datashare passes on without writing it to a temporary file.
	MaxFileBody   = 1 << 20
	maxTicketBody = 1 << 10
)

// MaxBodyItems counts a body's values, field names and brackets. It has room for the largest selection,
// and keeps a body of tiny values from taking many times its size once decoded.
const MaxBodyItems = 250_000

// withBody decodes a request, and answers with what the work returns.
func withBody[Request, Answer any](status int, limit int64, work func(echo.Context, Request) (Answer, error), required ...string) echo.HandlerFunc {
	return answer(status, func(c echo.Context) (none Answer, err error) {
		body, err := readBody(c, limit)
		if err != nil {
			return none, err
		}
		request, err := decode[Request](body, required)
		if err != nil {
			return none, err
		}
		return work(c, request)
	})
}

func answer[Answer any](status int, work func(echo.Context) (Answer, error)) echo.HandlerFunc {
	return func(c echo.Context) error {
		result, err := work(c)
		if err != nil {
			return err
		}
		return c.JSON(status, result)
	}
}

func noContent(work func(echo.Context) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		if err := work(c); err != nil {
			return err
		}
		return c.NoContent(http.StatusNoContent)
	}
}

func readBody(c echo.Context, limit int64) ([]byte, error) {
	tooLarge := func() error {
		c.Response().Header().Set("Connection", "close")
		return wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "The request is larger than %d KiB. Send less.", limit>>10)
	}
	if c.Request().ContentLength > limit {
		return nil, tooLarge()
	}
	body, err := io.ReadAll(io.LimitReader(c.Request().Body, limit+1))
	switch {
	case err != nil:
		return nil, malformed("The request ended before its body did. Send it again.")
	case int64(len(body)) > limit:
		return nil, tooLarge()
	}
	return body, nil
}

func malformed(format string, arguments ...any) error {
	return wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, format, arguments...)
}

// decode refuses whatever a lenient reader would have to guess at: a misspelt or null
// "neverShare" must not pass for an absent one. Its errors quote only our own field names.
func decode[T any](body []byte, required []string) (value T, err error) {
	given, null, err := survey(body)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(body, &value, json.RejectUnknownMembers(true)); err != nil {
		semantic, located := errors.AsType[*json.SemanticError](err)
		switch {
		case !located:
			return value, malformed("The body is not valid JSON. Correct it.")
		case errors.Is(err, json.ErrUnknownName):
			return value, malformed("%s has an unknown field. Its fields are: %s.", place(semantic.JSONPointer.Parent()), fieldsOf(semantic.GoType))
		}
		return value, malformed("%s must be %s.", place(semantic.JSONPointer), describe(semantic.GoType))
	}
	// By now every field in this pointer is known to be one of ours.
	if null != "" {
		return value, malformed("%s is null. Give it a value or leave it out.", place(null))
	}
	for _, field := range required {
		if !slices.Contains(given, field) {
			return value, malformed("The field %q is missing. Add it.", field)
		}
	}
	return value, nil
}

// survey checks the syntax, and finds the outermost fields and the first null.
func survey(body []byte) (fields []string, null jsontext.Pointer, err error) {
	const mostFields = 32
	decoder := jsontext.NewDecoder(bytes.NewBuffer(body))
	if decoder.PeekKind() != '{' {
		return nil, "", malformed("The body must be one JSON object, in UTF-8.")
	}
	for items := 0; items == 0 || decoder.StackDepth() > 0; items++ {
		if items == MaxBodyItems {
			return nil, "", wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "The request holds more than %d items. Send fewer.", MaxBodyItems)
		}
		token, err := decoder.ReadToken()
		if errors.Is(err, jsontext.ErrDuplicateName) {
			return nil, "", malformed("The body repeats a field, near byte %d. Give each once.", decoder.InputOffset())
		} else if err != nil {
			return nil, "", malformed("The body is not valid JSON in UTF-8, after byte %d. Look for a cut-off text or half a surrogate pair.", decoder.InputOffset())
		}
		if token.Kind() == 'n' && null == "" {
			null = decoder.StackPointer()
		}
		if decoder.StackDepth() == 1 && token.Kind() == '"' && len(fields) < mostFields {
			if _, position := decoder.StackIndex(1); position%2 == 1 {
				fields = append(fields, token.String())
			}
		}
	}
	if _, err := decoder.ReadToken(); !errors.Is(err, io.EOF) {
		return nil, "", malformed("The body goes on after its JSON object. Send one object.")
	}
	return fields, null, nil
}

func place(pointer jsontext.Pointer) string {
	if pointer == "" {
		return "The body"
	}
	return fmt.Sprintf("The field %q", strings.TrimPrefix(string(pointer), "/"))
}

func fieldsOf(object reflect.Type) string {
	var fields []string
	if object != nil && object.Kind() == reflect.Struct {
		for field := range object.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			fields = append(fields, name)
		}
	}
	return strings.Join(fields, ", ")
}

func describe(wanted reflect.Type) string {
	switch {
	case wanted == nil:
		return "of another type"
	case wanted == reflect.TypeFor[[]byte]():
		return "a string in base64"
	case wanted == reflect.TypeFor[Term]():
		return "a name, or a list of its spellings"
	}
	switch wanted.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.Int:
		return "a whole number of ordinary size"
	case reflect.String:
		return "a string"
	case reflect.Slice:
		return "a list"
	}
	return "an object"
}
