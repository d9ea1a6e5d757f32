"""The subcommands: a module reads its options, calls the other rooms, and prints."""
