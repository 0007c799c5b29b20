"""`compare`: run many methods on one graph, check that they agree, and measure them.

Start at `measure`. `progress` follows a forest round by round, and `report` prints the result.
"""
