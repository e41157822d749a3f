// Package platform groups what the product needs of the machine. It knows nothing of the protocol.
//
//	tor         requests through Tor, and onion services
//	vault       one encrypted file of rows
//	table       typed rows and transactions, on the vault or in memory
//	atomicfile  files that a crash leaves old or new, never half written
//	desktop     the system's notifications
package platform
