// Package crossing is all that passes from one of a member's identities to another.
//
// A value that a server can set for one member alone marks her wherever it shows, so this
// is the list for a reviewer to check:
//
//	What                         From       To                    Type
//	access keys, being admitted  enrolment  all                   Admission
//	tokens                       enrolment  owner, querier, talk  package wallet, through outbox
//	manifests, time, freshness   board      all                   Chain
//	the other pseudonyms         board      owner, querier, talk  Roster
//	what each block brought      board      owner, querier, talk  Follower
//	which filters are here       board      querier               Collections
//	her own pseudonym            owner      querier, talk         Pseudonym
//	contact keys and documents   owner      talk                  Publisher
//	a conversation's opening     owner      talk                  Listener
//	                             querier    talk                  Opener
//
// The journalist's own settings and notices are in packages of those names. requests.go says
// which requests each identity may make.
package crossing
