"""Connected components on a Dask cluster. Needs the `dask` extra.

Start at `forests`, which plans the rounds, and `tasks`, which the workers run. `frames` is the
entry point for a DataFrame, and `files` the one for the command line.
"""

try:
    from .frames import components
except ModuleNotFoundError as error:
    if error.name not in ("dask", "distributed", "pandas"):
        raise
    raise ImportError('this needs Dask: in a clone of lacc, run pip install ".[dask]"') from error

__all__ = ["components"]
