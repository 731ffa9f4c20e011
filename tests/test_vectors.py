"""The loop that is written in vector instructions, against numpy."""

import numba
import numpy as np

from shareability.kernels import vectors

LENGTHS = [1, 7, 8, 9, 63, 64, 65, 200]
RANDOM = np.random.default_rng(0)


def test_list_marked_lists_the_marks_that_are_set():
    list_marked = numba.njit(lambda *arguments: vectors.list_marked(*arguments))
    marks = RANDOM.choice(np.array([0, 0, 1, 12], np.uint8), 300)
    for length in [0, *LENGTHS]:
        listed = np.zeros(300, np.int32)
        count = list_marked(marks, length, 1000, listed, 2)
        assert listed[:count].tolist() == [0, 0, *(1000 + np.flatnonzero(marks[:length]))]
