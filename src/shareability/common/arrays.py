"""Short names for array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
# Kernels name the width of a number where that lets it vectorise, or spares the check for a negative index.
Int = int | np.integer[Any]
Single = float | np.float32
# Kernels read a record's fields as attributes, which numpy's types cannot express.
Records = Any
