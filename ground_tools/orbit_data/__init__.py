"""Operators' orbit data, in and out: element sets and CCSDS messages."""
