// Package protocol groups the formats and the cryptography that all parties share.
// Its packages do no I/O, read no clock, and import nothing else of this project.
//
//	names    a mention becomes match keys
//	similar  further keys, for other spellings
//	mspsi    private set intersection, on tags
//	filter   the cuckoo filter that holds them
//	search   Query, Reply and Process, from names to counts
//	token    blind signatures
//	mailbox  the keys and addresses of replies and conversations
//	thread   messages in order, over slots that may be lost
//	pir      fetching one slot without saying which
//	wire     every structure that is sent
package protocol
