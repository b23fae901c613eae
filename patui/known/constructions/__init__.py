"""Codes that algebra gives without any search."""
