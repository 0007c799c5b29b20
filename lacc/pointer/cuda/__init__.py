"""The `cuda` backend: kernels in .cu files, compiled and launched by CuPy.

Start at `methods`, which has the rounds of each method. `device_graph` launches their kernels.
"""
