"""The `numba` backend. ``parent[v] <= v`` always holds, so no cycle can form.

Start at `afforest`. Like each paper's method, it is written in the loops of `parallel_graph` and
the primitives of `forest`. `hybrid` is the tuned default, `multistep` and `tarjan` find strong
components, and `growing` takes edges in batches.
"""
