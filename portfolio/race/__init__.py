"""Runs solvers side by side on the parts of a graph, and keeps the best that any of them finds.

`schedule` decides who has a core. Each `job` is one solver on one part, in a `worker` behind a `process` and a
`protocol`; `local` runs the quick ones in the calling process. All report to the `board`. The race is handed its
entrants, and knows none by name.
"""
