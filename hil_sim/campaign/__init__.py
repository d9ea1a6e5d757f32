"""Monte Carlo: many dispersed flights of one scenario."""
