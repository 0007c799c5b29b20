"""`compare`: run many methods on some graphs, check them, and measure them.

Start at `measure`, which hands each graph to `trials`. `peers` has the other libraries, and
`report` prints the result.
"""
