"""The distance as a sum of cost tables over Boolean variables, and the algorithms that work on that form.

`encoding` writes a DAG as `costs`. `ordering` and `elimination` remove variables exactly, and `remainder` keeps what is
left. `relaxation` bounds that from below, with `messages` and `cycles`; `rounding` reads solutions off the bound.
"""
