// Package lab groups what measures and tests the whole product. Only the program's main imports it.
//
//	virtualnet  real hub, issuers and journalists on a virtual clock
//	simulate    a day's traffic and delays, measured on virtualnet
//	bench       the paper's base scenario, timed
//	measure     the commands that run those two
//	faults      tests with accidents and parties that misbehave
//	limits      tests that send each server more than it takes
package lab
