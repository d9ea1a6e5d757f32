"""The studies behind `formation bench`. Each gives rows of plain figures."""
