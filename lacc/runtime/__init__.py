"""Arrays, threads, forks, memory, and the compiler: nothing here knows about graphs.

Start at `threads`, and then `loops` for compiled parallel loops, which `native_threads` runs.
`compiling` decides when kernels are worth their wait. `jit`, `intrinsics`, `closures`, `lanes` and
`kernel_cache` are the compiler's side, and `device` is the GPU's.
`arrays` has what holds for every array library, `machine` the limits of the process, and
`rounds` the form that every method takes.
"""
