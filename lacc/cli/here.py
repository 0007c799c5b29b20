"""``lacc cc`` in this process."""

from contextlib import ExitStack

from ..adapters import to_host
from ..api import solve, unpack
from ..dispatch.table import check_choice
from ..io.graphs import read_whole
from ..io.reader import Reader
from ..io.writers.text import spell_components
from ..result import Components
from ..streaming import stream_files
from .job import Job, Outcome
from .output import check_output, selected, write
from .summary import distribution
from .terminal import Progress, tell


def run(job: Job) -> Outcome:
    """Find the components, and write the table."""
    with ExitStack() as stack:
        progress = Progress(stack)
        reader = Reader(job.files or "-", job.threshold, on_read=progress.advance, **job.reading)
        if all(file.is_file() for file in reader.files):
            progress.total = sum(file.stat().st_size for file in reader.files)
        if job.output:
            check_output(job.output, [*reader.files, job.reading["vertices"]])
        job.check_outside_inputs()
        found = _components(reader, job)
    warnings = tell(reader.report, job.strict)

    sizes = to_host(found.sizes)
    if job.output:
        write(selected(found.table(), found, job), job.output, job, spell_components)
    return Outcome(
        *distribution(sizes, reader.options.threads),
        round(reader.edges),
        warnings,
        reader.reading(),
    )


def _components(reader: Reader, job: Job) -> Components:
    if job.backend == job.method == "auto" and not job.strong:
        return stream_files(reader)
    check_choice(job.backend, job.method, job.strong)
    view = unpack(read_whole(reader), None, job.threshold, reader.options.distances, job.strong)
    return solve(view, job.backend, job.method, False, reader.options.threads)
