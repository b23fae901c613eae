"""Finite fields, permutation groups, and operations on arrays of permutations."""
