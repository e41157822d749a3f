package main

type journalistCommands struct{}
