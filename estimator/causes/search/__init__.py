"""One round of the search, in the model linearised about one fit.

`linear` weighs a `hypothesis`, and `moves` lead from one hypothesis to a better one. The leading candidates are solved
`exact`ly. `averaging` turns the last hypothesis and its rivals into probabilities.
"""
