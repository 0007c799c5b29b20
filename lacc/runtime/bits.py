"""Packing a mask into the bits of 64-bit words, and unpacking it, on several threads."""

import numpy as np
from numpy import uint64

from .arrays import NumpyArray
from .intrinsics import Word, put_word, word_at
from .jit import inline
from .loops import loop
from .threads import Workers

_LOW_BITS = uint64(0x0101010101010101)
_ALL_BUT_TOP_BITS = uint64(0x7F7F7F7F7F7F7F7F)
_BIT_I_OF_BYTE_I = uint64(0x8040201008040201)
_LOW_BITS_TO_TOP_BYTE = uint64(0x0102040810204080)


def packed(workers: Workers, mask: NumpyArray) -> NumpyArray:
    """Return words in which bit ``i % 64`` of word ``i // 64`` is ``mask[i]``."""
    words = np.empty(-(-mask.size // 64), uint64)
    _pack(workers, words.size, np.ascontiguousarray(mask).view(np.uint8), words)
    return words


def unpacked(workers: Workers, words: NumpyArray, size: int) -> NumpyArray:
    """Return the mask of so many items that `packed` would turn into these words."""
    mask = np.empty(64 * words.size, np.uint8)
    _unpack(workers, words.size, words, mask)
    return mask[:size].view(bool)


@inline
def _as_booleans(eight: Word) -> Word:
    """Turn each byte of a word that is not 0 into 1. NumPy counts any such byte as true."""
    carried_to_top = (eight & _ALL_BUT_TOP_BITS) + _ALL_BUT_TOP_BITS
    return (carried_to_top | eight) >> uint64(7) & _LOW_BITS


@loop(ns=6)
def _pack(mask: NumpyArray, words: NumpyArray, start: int, stop: int) -> None:
    """Pack a mask's bytes into bits. A multiplication gathers eight at a time."""
    for i in range(start, stop):
        word = uint64(0)
        if 64 * i + 64 <= mask.size:
            for byte in range(8):
                eight = _as_booleans(word_at(mask, 64 * i + 8 * byte))
                word |= eight * _LOW_BITS_TO_TOP_BYTE >> uint64(56) << uint64(8 * byte)
        else:
            for bit in range(mask.size - 64 * i):
                word |= uint64(mask[64 * i + bit] != 0) << uint64(bit)
        words[uint64(i)] = word


@loop(ns=12)
def _unpack(words: NumpyArray, mask: NumpyArray, start: int, stop: int) -> None:
    """Spread bits out into bytes. A multiplication copies eight to every byte, which keeps one."""
    for i in range(start, stop):
        for byte in range(8):
            eight = words[uint64(i)] >> uint64(8 * byte) & uint64(0xFF)
            put_word(mask, 64 * i + 8 * byte, _as_booleans(eight * _LOW_BITS & _BIT_I_OF_BYTE_I))
