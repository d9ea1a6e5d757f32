"""The flight C bundle: generated solvers, our C interface, tests and build files."""
