"""Monte Carlo campaigns, kept in a folder.

Other rooms may use each of its modules whole.
"""
