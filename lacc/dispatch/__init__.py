"""From the names of a backend and a method to their code.

Start at `table`, which lists them all. `auto` chooses a backend when the caller does not.
"""
