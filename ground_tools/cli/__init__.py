"""The `formation` command: one module for each subcommand."""
