"""The planner: one convex problem per deputy, sweeps for the keep-out, nonlinear correction."""
