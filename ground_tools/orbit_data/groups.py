"""Deputies that fly together, which may be far along the track from the chief."""

import numpy as np

from guidance.arrays import Floats


def group_centres_m(along_m: Floats, gap_m: float) -> Floats:
    """For each deputy, the mean δλ of its group; or 0, if the chief is in that group.

    A group ends wherever the next satellite along the track is more than `gap_m` on.
    """
    with_chief_m = np.append(along_m, 0.0)
    in_order_m = np.sort(with_chief_m)
    firsts_m = in_order_m[1:][np.diff(in_order_m) > gap_m]
    groups = np.searchsorted(firsts_m, with_chief_m, side="right")
    centres_m = np.bincount(groups, with_chief_m) / np.bincount(groups)
    centres_m[groups[-1]] = 0.0
    return centres_m[groups[:-1]]
