package main

type measureCommands struct{}
