"""The NetworkX backend.

Start at `networkx`. `networkx_info` is what NetworkX reads about it when it is imported.
"""
