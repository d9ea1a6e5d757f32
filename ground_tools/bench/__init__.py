"""The studies behind `formation bench`. Each gives rows of plain figures.

They need the `bench` extra, so other rooms import `cases`, `studies`, `tables` and `plots` by name.
"""
