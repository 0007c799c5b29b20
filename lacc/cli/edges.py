"""``lacc cc`` on files of edges: in this process, or with ``--dask`` on a cluster."""

from contextlib import ExitStack

from lacc.api import solve, unpack
from lacc.dispatch import check_choice, check_forest_backend, check_weak
from lacc.files.graphs import read_whole
from lacc.files.places import LocalFile
from lacc.files.reader import Reader
from lacc.files.writers.text import spell_components
from lacc.graphs.adapters import to_host
from lacc.graphs.components import Components
from lacc.graphs.inputs.stored import stored_table
from lacc.jobs.streaming import stream_files

from .job import Job, Outcome
from .output import check_output, draw, named_table, selected, write
from .paths import check_destination
from .summary import distribution
from .terminal import ProgressBar, print_report


def run_here(job: Job) -> Outcome:
    """Find the components, and write the table."""
    with ExitStack() as stack:
        progress = ProgressBar(stack)
        reader = Reader(
            job.files or "-",
            job.threshold,
            needs_weights=bool(job.split_above),
            on_read=progress.advance,
            **job.reading,
        )
        if all(place.size is not None for place in reader.places):
            progress.total = reader.size_on_disk
        check_output(job, reader.files)
        previous = job.previous and stored_table(job.previous)
        found, split = _split(reader, job) if job.split_above else (_components(reader, job), 0)
    warnings = print_report(reader.report, job.strict)

    sizes, counts = distribution(to_host(found.sizes), reader.options.threads)
    draw(sizes, counts, job)
    table, kept = named_table(found, previous, job)
    if job.output:
        write(selected(table, kept), job.output, job, spell_components)
    more = {"split_components": split} if job.split_above else {}
    return Outcome(sizes, counts, round(reader.edges), warnings, reader.reading(), more)


def _components(reader: Reader, job: Job) -> Components:
    if job.backend == job.method == "auto" and not job.strong:
        return stream_files(reader)
    check_choice(job.backend, job.method, job.strong)
    view = unpack(read_whole(reader), None, job.threshold, reader.options.distances, job.strong)
    return solve(view, job.backend, job.method, False, reader.options.threads)


def _split(reader: Reader, job: Job) -> tuple[Components, int]:
    """Return components of at most the size, and how many were larger."""
    from lacc.jobs.hierarchies import hierarchy

    check_forest_backend(job.backend)
    distances, threads = bool(reader.options.distances), reader.options.threads
    tree = hierarchy(read_whole(reader), distances, backend=job.backend, threads=threads)
    too_large = int((tree.cut(job.threshold).sizes > job.split_above).sum())
    return tree.cut(job.threshold, max_size=job.split_above), too_large


def run_on_cluster(job: Job) -> Outcome:
    """Find the components on a Dask cluster, and write the table as a folder of Parquet."""
    from lacc.dask import files as cluster
    from lacc.dask.forests import MERGE_ROWS

    check_weak("strong" if job.strong else "weak", "--dask")
    if not job.backend == job.method == "auto":
        raise ValueError("--dask chooses the backend and the method itself")
    reader, folder = Reader(job.files or "-", job.threshold, **job.reading), job.output
    files = [x for x in reader.places if isinstance(x, LocalFile) and x.size is not None]
    if others := {*reader.places} - {*files}:
        name = min(place.name for place in others)
        raise ValueError(f"--dask needs files that each worker can open, and {name} is none")
    check_destination(folder)
    job.check_outside_inputs(folder)
    if folder and (job.on_stdout or folder.is_file() or any(folder.glob("*"))):
        raise ValueError(f"with --dask, -o names a new or empty folder, and {folder} is neither")

    with cluster.connected(str(job.dask), job.reading["threads"]):
        table, edges, diagnostics = cluster.label_files(
            files, job.threshold, job.merge_rows or MERGE_ROWS, job.reading
        )
        reader.take_over(diagnostics, has_text=table["id"].dtype.kind not in "iu")
        warnings = print_report(reader.report, job.strict)
        each = cluster.sizes_of(table)
        sizes, counts = cluster.distribution(each)
        draw(sizes, counts, job)
        if folder and (job.min_size or job.largest):
            table = cluster.selected(table, each, job.least(sizes), job.largest)
        if folder:
            cluster.write_folder(table, folder)
    return Outcome(sizes, counts, edges, warnings, reader.reading(), {})
