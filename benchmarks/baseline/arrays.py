"""The array types that the baselines share."""
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

# One array for each asset, of times x channels, with a row for each time step.
Tables = Sequence[Array]
