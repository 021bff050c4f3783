"""The command line: a module a command. Only this package prints or exits."""
