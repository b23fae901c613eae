"""Searching for codes in a conflict graph, whose vertices are words or orbits of words.

The orbit of a word is the set of its images under a group of isometries. Two orbits conflict, or
clash, if a word of one is too close to a word of the other. A code is then a set of orbits without
a conflict, which is a clique in the complement of the graph. The aim is the clique with most words.

`conflicts` builds the graphs, and `walk` searches them. The `orbit` searcher does this for one
group after another. `tabu` uses the trivial group, so that each orbit is a single word.
"""
