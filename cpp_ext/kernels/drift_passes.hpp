// The close passes that follow if thrust stops: local minima of distance, over the time of the
// stop and the time of the pass.
#pragma once

#include <vector>

#include "kernels/free_motion.hpp"

namespace fg {

// The drift that follows a stop at this time. Between two of them, it changes linearly.
struct Knot {
    double time_s;
    DriftElements drift;
};
using DriftPath = std::vector<Knot>;

DriftElements drift_at(const DriftPath& path, double time_s);
// Of the first body as seen from the second, if both stop at once.
DriftPath relative_path(const DriftPath& first, const DriftPath& second);

struct Pass {
    double stop_s, time_s;
    Vec3 offset, motion;
};

// A body that flies on, at each of the free motion's nodes.
struct FlownTrack {
    std::vector<State> states;
    std::array<std::vector<float>, 3> axes;
};
FlownTrack flown_track(const FreeMotion& motion, const DriftPath& path);

// Every pass of `other` that is under `within_m`, and no later than `horizon_s` after its stop.
std::vector<Pass> close_passes(const FreeMotion& motion, const DriftPath& path,
                               const FlownTrack& other, double horizon_s, double within_m);

}  // namespace fg
