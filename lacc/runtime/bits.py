"""Packing a mask into the bits of 64-bit words, and unpacking it, on several threads."""

import numpy as np

from .arrays import NumpyArray
from .threads import Workers


def packed(workers: Workers, mask: NumpyArray) -> NumpyArray:
    """Return words in which bit ``i % 64`` of word ``i // 64`` is ``mask[i]``."""
    words = np.zeros(-(-mask.size // 64), np.uint64)

    def pack(start: int, stop: int) -> None:
        some = np.packbits(mask[64 * start : 64 * stop], bitorder="little")
        words[start:].view(np.uint8)[: some.size] = some

    workers.in_blocks(pack, words.size, ns=2)
    return words


def unpacked(workers: Workers, words: NumpyArray, size: int) -> NumpyArray:
    """Return the mask of so many items that `packed` would turn into these words."""
    mask = np.empty(64 * words.size, np.uint8)

    def unpack(start: int, stop: int) -> None:
        some = words[start:stop].view(np.uint8)
        mask[64 * start : 64 * stop] = np.unpackbits(some, bitorder="little")

    workers.in_blocks(unpack, words.size, ns=4)
    return mask[:size].view(bool)
