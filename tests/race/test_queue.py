import contextlib
import os
import time

from portfolio.race.queue import Call, JobQueue


def returns(batches, **keywords):
    waiting, found = iter(batches), {}
    with contextlib.closing(JobQueue(1, lambda: next(waiting, []), **keywords)) as queue:
        while queue.hand_out():
            found |= {ended.key: (ended.value, ended.death) for ended in queue.collect()}
    return found


def test_only_the_call_that_dies_or_hangs_is_lost(mark):
    calls = [Call(0, abs, (-1,)), Call(1, os._exit, (7,)), Call(2, time.sleep, (600,), 0), Call(3, abs, (-3,))]
    assert returns([calls]) == {0: (1, ""), 1: (None, "exited with status 7"), 2: (None, ""), 3: (3, "")}


def test_only_timed_calls_get_a_process_each(mark):
    batches = [[Call(key, os.getpid, ())] for key in range(2)]
    assert [len(set(returns(batches, is_timed=is_timed).values())) for is_timed in (False, True)] == [1, 2]
