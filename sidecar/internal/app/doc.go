// Package app groups what people touch.
//
//	daemon   assembles one sidecar in one data folder
//	api      its REST routes
//	page     its web page
//	cli      the journalist's commands
//	admin    the operator's commands
//	export   results as a spreadsheet
//	install  puts a release into Datashare's folder
//	demo     a whole network in one process
package app
