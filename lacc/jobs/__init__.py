"""Whole uses of the library, each built on `lacc.api`.

`streaming` and `incremental` take edges that are never held at once, into a forest from `growing`.
`hierarchies` and `chains` explain a result. `batches` takes many graphs at once, `warming` compiles
ahead, and `networkx` is the backend for NetworkX.
"""
