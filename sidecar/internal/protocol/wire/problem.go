package wire

import (
	"errors"
	"fmt"
)

// Code tells a program why a request was refused.
type Code string

const (
	CodeMalformed Code = "malformed"
	CodeTooLarge  Code = "too_large"
	CodeNotFound  Code = "not_found"
	CodeBusy      Code = "busy"
	CodeInternal  Code = "internal"

	CodeNoAccess      Code = "no_access"
	CodeForged        Code = "forged"
	CodeExpired       Code = "expired"        // the token's or the request's epoch is not current
	CodeSpent         Code = "spent"          // on another entry
	CodeTaken         Code = "taken"          // the address holds another slot
	CodeStaleRecord   Code = "stale_record"   // another record has this sequence number or a higher one
	CodeFilterMissing Code = "filter_missing" // post the record again with its filter
	CodeRevoked       Code = "revoked"
	CodeUnknownQuery  Code = "unknown_query"
	CodeFull          Code = "full"

	CodeBadInvitation  Code = "bad_invitation" // unknown, used or expired
	CodeNotMember      Code = "not_member"
	CodeSuspended      Code = "suspended"
	CodeSignInNeeded   Code = "sign_in_needed" // the last sign-in is too old
	CodeSignInRefused  Code = "sign_in_refused"
	CodeOverQuota      Code = "over_quota"
	CodeSessionExpired Code = "session_expired"
)

// Problem is an RFC 9457 problem document.
type Problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	Code   Code   `json:"code"`
}

// Refuse makes a problem. The server that sends it fills in the title.
func Refuse(status int, code Code, format string, arguments ...any) *Problem {
	return &Problem{Status: status, Code: code, Detail: fmt.Sprintf(format, arguments...)}
}

func (p *Problem) Error() string { return p.Detail }

// CodeOf returns the code of the problem in err, or "".
func CodeOf(err error) Code {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem.Code
	}
	return ""
}
