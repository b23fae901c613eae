"""Two searches that fill the catalogue's Chebyshev cells near d = n / 2.

There, hardly any word fits a good code as it is, so `orbit`, which takes words whole, falls short.
These let orbits clash, and move ranks within words until none does.
"""
