"""Colours, the same on a page and in a figure."""

_DEPUTIES = (
    *("#1f77b4", "#ff7f0e", "#2ca02c", "#9467bd", "#8c564b", "#e377c2", "#17becf", "#bcbd22"),
    *("#393b79", "#d62728", "#637939", "#e7ba52", "#7b4173", "#6baed6", "#fd9d7c", "#74c476"),
    *("#9e9ac8", "#ad494a", "#008080", "#7f7f7f"),
)
DISTINCT_COLOURS = len(_DEPUTIES)
LIMIT_COLOUR, HOLD_COLOUR = "#dc143c", "#8c959f"
NO_THRUST_COLOURS = {"no-thrust window": "#f8dcb4", "eclipse": "#d9dde6"}


def colour_of(deputy: int) -> str:
    return _DEPUTIES[deputy % DISTINCT_COLOURS]
