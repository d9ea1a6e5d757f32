// Removes a small miss, and shallow intrusions, without a solve.
//
// At an optimum, all small changes to the burns in use that have the same effect cost the
// same, to first order. So the weighted least-squares change is as good as a new solve.
#pragma once

#include <vector>

#include "kernels/tracks.hpp"

namespace fg {

struct TrimGoal {
    std::vector<Vec3> effects;  // [element][burn]: final ROE per unit of acceleration
    Roe demand_m;  // what the thrust must add to the final ROE
    double max_acceleration;
    double watch_m;  // approaches nearer than this must end clear; zero ignores them all
};

// Changes the body's thrust in `tracks`. False if the goal was not met: the thrust is then
// of no use, and the caller puts the old one back.
bool trim(Tracks& tracks, std::size_t body, const TrimGoal& goal);

}  // namespace fg
