"""Loops whose threads claim their spans in compiled code."""

import sys
import threading
import time

import numpy as np
import psutil
import pytest

import lacc
from lacc import generate
from lacc.runtime import loops, threads
from lacc.runtime.intrinsics import fetch_add
from lacc.runtime.loops import loop
from lacc.runtime.threads import Workers, on_helpers


@loop(ns=1000)
def visit(times, start, stop):
    for i in range(start, stop):
        if times[i] < 0:
            raise IndexError
        fetch_add(times, i, 1)
    return stop - start, 1


@pytest.mark.parametrize("count", [1, 2, 32])
@pytest.mark.parametrize(("size", "first"), [(0, 0), (1, 3), (200_001, 7)])
def test_each_item_is_visited_once(count, size, first, monkeypatch):
    monkeypatch.setattr(loops, "SPANS_AT_A_TIME", 2)
    items, spans = visit(Workers(count), size, times := np.zeros(size + 9, int), first=first)
    assert times.tolist() == [0] * first + [1] * size + [0] * (9 - first)
    assert items == size and min(size, 8 * count) <= spans <= max(size // 20, size > 0)


def test_an_error_in_any_thread_reaches_the_caller_and_ends_the_loop():
    times = np.zeros(10**6, int)
    times[5000] = -1
    with pytest.raises(IndexError):
        visit(Workers(4), times.size, times)
    assert visit(Workers(4), 1000, times)[0] == 1000


def test_a_loop_wakes_only_the_threads_that_its_work_pays_for():
    woken = []

    def pool(work, count):
        woken.append(count)
        on_helpers(work, count)

    for size in (150, 160, 4000, 100_000):
        visit(Workers(32, pool), size, np.zeros(size, int))
    assert woken == [2, 10, 32]


def test_helpers_are_not_woken_for_work_that_is_over(monkeypatch):
    offered = []
    monkeypatch.setattr(threads._helpers, "offer", lambda job, helpers: offered.append(job))
    on_helpers(lambda: None, 32)
    for job in offered:  # each comes too late, so it wakes no other
        job.help()
    assert len(offered) == threads.WOKEN_BY_EACH


def test_all_the_threads_of_a_loop_run_at_once_whatever_the_cpus():
    together = threading.Barrier(32, timeout=60)
    arrived = []
    on_helpers(lambda: arrived.append(together.wait()), 32)
    assert sorted(arrived) == list(range(32))


def test_idle_threads_burn_no_cpu():
    def spent():
        helpers = {thread.native_id for thread in threading.enumerate() if thread.name == "lacc"}
        used = [x for x in psutil.Process().threads() if x.id in helpers]
        return sum(x.user_time + x.system_time for x in used)

    visit(Workers(8), 100_000, np.zeros(100_000, int))
    before = spent()
    time.sleep(0.3)
    assert spent() - before < 0.1


@pytest.mark.parametrize(("backend", "most"), [("numba", 1200), ("fused", 2100)])
def test_many_threads_make_few_python_calls(backend, most, monkeypatch):
    def count(frame, event, _):
        calls.extend([1] * (event == "call"))

    A, calls = generate.road(2_000_000), []
    monkeypatch.setattr(threads, "_helpers", threads._Helpers())  # so that all are profiled
    threading.setprofile(count)
    try:
        lacc.cc(A, backend=backend, threads=32)
        calls.clear()
        sys.setprofile(count)
        lacc.cc(A, backend=backend, threads=32)
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
    assert 100 < len(calls) <= most
