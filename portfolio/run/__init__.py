"""Takes one request through the stages of a run. Start at `pipeline`, which reads from top to bottom.

A `request` becomes the `state` of a run. The `stages` work on that state, with the `shares` of the race's time, and
`conclusion` turns it into a Result. `crosschecking` holds several runs against each other.
"""
