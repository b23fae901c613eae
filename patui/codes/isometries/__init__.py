"""The isometries that map a code onto itself, its automorphisms, or onto another code.

An isometry is held as a permutation of 2n points, as `codes/symmetry.py` describes. There are two
ways to find them. `bliss.py` serves the Hamming distance, whose isometries are many, and
`sieve.py` the rank metrics, in which the image of one word all but determines an isometry.
"""
