import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lacc
from lacc import generate
from lacc.runtime import threads
from lacc.runtime.machine import _cpu_quota, usable_cpus
from lacc.runtime.threads import OWN_POOL, map_spans

from ..cases import Case
from ..checker import as_list
from ..support import need, posix_only, python, to_graphblas

CPU = ["graphblas", "graphblas-pure", "array", "fused", "numba"]


@pytest.mark.parametrize("backend", CPU)
def test_calls_from_several_python_threads(backend):
    matrices = [generate.dedup(300_000), generate.kron(2**13)]
    expected = [Case.of(A).labels for A in matrices]
    matrices += [*map(to_graphblas, matrices)] if lacc.backends()["graphblas"] else matrices
    with ThreadPoolExecutor(6) as pool:
        answers = pool.map(lambda A: as_list(lacc.cc(A, backend=backend, threads=3)), matrices * 6)
        assert list(answers) == expected * 12


@posix_only
@pytest.mark.parametrize(("backend", "library"), [*((b, "numpy") for b in CPU), ("array", "torch")])
def test_calls_from_a_fork_after_the_parent_has_called(backend, library):
    need(library)
    assert (
        python(f"""
        import multiprocessing, lacc, {library} as xp
        A = lacc.generate.road(600_000)
        A = A if xp.__name__ == "numpy" else tuple(map(xp.asarray, A.tocoo().coords))
        def total(_):
            labels = lacc.cc(A, backend="{backend}", threads=2)
            return int(labels.reduce().value if hasattr(labels, "reduce") else labels.sum())
        expected = total(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map_async(total, range(2)).get(100) == [expected] * 2)
    """)
        == "True"
    )


def test_spans_really_run_at_once():
    together = threading.Barrier(4, timeout=60)
    assert map_spans(lambda a, b: (together.wait(), a, b)[1:], 7, 2, 4) == [
        (0, 2), (2, 4), (4, 6), (6, 7),
    ]  # fmt: skip


def test_helpers_are_not_woken_for_work_that_is_over(monkeypatch):
    offered = []
    monkeypatch.setattr(threads._helpers, "offer", lambda job, helpers: offered.append(job))
    OWN_POOL.run(lambda: None, 32)
    for job in offered:  # each comes too late, so it wakes no other
        job.help()
    assert len(offered) == threads.WOKEN_BY_EACH


def test_all_the_threads_of_a_step_run_at_once_whatever_the_cpus():
    together, arrived = threading.Barrier(32, timeout=60), []
    OWN_POOL.run(lambda: arrived.append(together.wait()), 32)
    assert sorted(arrived) == list(range(32))


def test_a_helpers_error_reaches_the_caller():
    both, caller = threading.Barrier(2, timeout=60), threading.get_ident()
    with pytest.raises(ZeroDivisionError):
        map_spans(lambda a, b: both.wait() / (threading.get_ident() == caller), 2, 1, 2)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="no CPU affinity here")
def test_threads_default_to_the_cpus_that_the_process_may_use():
    allowed = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, {min(allowed)})
        assert usable_cpus() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize(
    ("member", "files", "cpus"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "300000 100000"}, 3),
        ("3:cpu,cpuacct:/a/b", {"cpu/a/cpu.cfs_quota_us": 50, "cpu/a/cpu.cfs_period_us": 100}, 1),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100}, None),
    ],
)
def test_a_containers_cpu_quota(tmp_path, member, files, cpus):
    for name, text in (files | {"member": member}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert _cpu_quota(tmp_path, tmp_path / "member") == cpus


@pytest.mark.parametrize("backend", ["array", "numba"])
def test_a_call_while_python_exits(backend):
    printed = python(f"""
        import atexit, lacc
        A = lacc.generate.path(300_000)
        lacc.cc(A, backend="{backend}", threads=2)
        atexit.register(lambda: print(lacc.cc(A, backend="{backend}", threads=4).max()))
    """)
    assert printed == "0"


@pytest.mark.parametrize("backend", ["graphblas", "numba"])
def test_no_more_threads_start_than_can_help(backend):
    need("psutil")
    printed = python(f"""
        import lacc, psutil
        A = lacc.generate.urand(1 << 17)
        print(lacc.cc(A, backend={backend!r}, threads=10_000).size, psutil.Process().num_threads())
    """)
    size, started = map(int, printed.split())
    assert size == 1 << 17 and started <= (2 * threads.MOST_A_CPU + 4) * os.cpu_count()
    assert threads.check_threads(10_000) == threads.MOST_A_CPU * usable_cpus()


@posix_only
def test_a_fork_while_another_thread_is_in_a_call():
    need("graphblas")
    printed = python("""
        import os, signal, threading, time, graphblas as gb, lacc
        from lacc.graphs import adapters, components
        M, inside = gb.Matrix.from_coo([0], [1], True, nrows=3, ncols=3), threading.Event()
        assert lacc.components(M).sizes.tolist() == [2, 1]

        def slowly(module, name):
            def slow(*args, quick=getattr(module, name)):
                if threading.current_thread() is not threading.main_thread():
                    inside.set(), time.sleep(0.3)
                return quick(*args)
            setattr(module, name, slow)

        slowly(adapters.graphblas, "stored_false"), slowly(components.Components, "_dense")
        threading.Thread(target=lambda: lacc.components(M).sizes).start()
        for _ in range(2):
            assert inside.wait(30)
            inside.clear()
            if (child := os.fork()) == 0:
                signal.alarm(30)
                os._exit(int(lacc.components(M).sizes[0]))
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    """)
    assert printed.split() == ["2", "2"]


@pytest.mark.parametrize("module", ["closures", "intrinsics", "lanes", "native_threads"])
def test_two_threads_that_load_the_compiler_at_once_take_turns(module):
    """The parser's threads may come to need their kernels just as the caller's does."""
    printed = python(f"""
        import sys, threading, time
        import lacc.runtime.arrays, lacc.runtime.forks

        class Pausing:
            def find_spec(self, name, *_):
                if name == "numba.core.errors" and not is_half_loaded.is_set():
                    is_half_loaded.set()
                    time.sleep(0.2)

        is_half_loaded = threading.Event()
        sys.meta_path.insert(0, Pausing())
        first = threading.Thread(target=__import__, args=["numba"])
        first.start()
        is_half_loaded.wait()
        import lacc.runtime.{module}
        first.join()
        print(sys.modules["numba"].njit.__name__)
    """)
    assert printed == "njit"
