import numpy as np
import pytest

from lacc.runtime.bits import packed, unpacked
from lacc.runtime.threads import Workers


@pytest.mark.parametrize("size", [0, 1, 63, 64, 65, 1000])
def test_any_byte_but_0_is_a_set_bit_and_comes_back_as_true(size, small_blocks):
    values = np.random.default_rng(size).choice(np.array([0, 0, 0, 1, 2, 128, 255], np.uint8), size)
    words = packed(Workers(3), values.view(bool))
    expected = np.pad(values != 0, (0, -size % 64))
    assert words.tobytes() == np.packbits(expected, bitorder="little").tobytes()
    assert unpacked(Workers(3), words, size).tobytes() == expected[:size].tobytes()
