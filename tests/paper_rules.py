"""The paper's search tree as plug-ins: amended, and with each of its two rules as printed."""


def _search(arcs, label, deleted, best, satisfies_any_degree, waits_to_label):
    """The smallest deletion set below this node, or `best`. Label 1 is Fork."""
    if best is not None and len(deleted) >= len(best):
        return best

    def onward(gone=(), labeled=None):
        rest = [arc for arc in arcs if arc not in gone]
        return _search(rest, label | (labeled or {}), [*deleted, *gone], best, satisfies_any_degree, waits_to_label)

    def parents(v, side):
        return {arc: arc[1 - side] for arc in arcs if arc[side] == v}

    for v, side in label.items():  # Satisfy Label
        if len(found := parents(v, side)) > 1 or satisfies_any_degree:
            alike = [arc for arc, u in found.items() if label.get(u) == side]
            unlike = [arc for arc, u in found.items() if label.get(u) == 1 - side]
            if gone := [arc for arc in found if arc != alike[0]] if alike else unlike:
                return onward(gone)
    unsatisfied = [found for v, side in label.items() if len(found := parents(v, side)) > 1]
    free = sorted({v for arc in arcs for v in arc} - label.keys())
    for v, side in ((v, side) for v in free for side in (1, 0) if not (unsatisfied and waits_to_label)):  # Set Label
        above, below = [label.get(u) for u in parents(v, side).values()], parents(v, 1 - side).values()
        if above in ([], [side]) or (len(above) == 1 and len(below) > 1 and all(w in label for w in below)):
            return onward(labeled={v: side})
    if unsatisfied:  # Arc Branch
        for kept in unsatisfied[0]:
            best = onward([arc for arc in unsatisfied[0] if arc != kept])
        return best
    for v, side in ((v, side) for v in free for side in (1, 0)):  # Label Branch
        above = [label.get(u) for u in parents(v, side).values()]
        if None not in above or side in above:
            for choice in (1, 0):
                best = onward(labeled={v: choice})
            return best
    return deleted


def _solve(task, satisfies_any_degree, waits_to_label):
    arcs = list(task.dag.arcs())
    deleted = _search(arcs, {}, [], None, satisfies_any_degree, waits_to_label)
    task.report_deletion(map(arcs.index, deleted))
    task.report_bound(len(deleted))


def amended(task):
    _solve(task, True, True)


def satisfy_label_as_printed(task):
    _solve(task, False, True)


def set_label_as_printed(task):
    _solve(task, True, False)
