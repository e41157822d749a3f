package main

type hubCommands struct{}
