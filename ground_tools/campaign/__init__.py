"""Monte Carlo campaigns, kept in a folder."""
