// Package operator groups what the organisation runs. It meets a journalist only on the wire.
//
//	netsetup  the network's keys, manifests and folders
//	sizing    a schedule for so many members, and its cost
//	hub       the bulletin board and pigeonhole
//	issuer    membership and tokens
//	server    the HTTP server of both
//	sqlstore  their stores, on SQLite or PostgreSQL
package operator
