// Package journalist is one member of the network: she publishes, searches, replies and converses.
//
// Her identities must not be linkable, so each has a package, with its own rows, jobs and requests:
//
//	enrolment  the member, by name  invitations, sign-in, fetching tokens
//	board      none                 manifests, the chain, the roster, filters, the network's time
//	owner      the pseudonym        the publication, records, replies, revocation
//	querier    one search           searches, their replies and results
//	talk       none                 conversations and their slots
//
// None imports another. All that passes between them is listed in package crossing, and this
// package only joins them up. They stand on wallet, outbox, delivery, schedule, netclient and
// filtercache, and have settings, notice and alias in common. corpus reads her documents and
// namefile her lists of names; share and nevershare decide what is published; news says what is new.
//
// No exported method waits for the network. Each records an intent in the store, and a job
// carries it out on a schedule of its own.
package journalist
