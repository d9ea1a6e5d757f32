// One body seen from another at one time.
#pragma once

#include <cstdint>
#include <limits>

#include "kernels/vec3.hpp"

namespace fg {

inline constexpr double kNever = std::numeric_limits<double>::infinity();

struct Encounter {
    double time_s;
    std::int64_t other;  // body index; the chief is 0
    double distance_m;
    double aim_m, limit_m;  // the distance that the planner wants here, and the least allowed
    double direction[3];    // unit vector from the other body, in the chief's RTN frame
    // When each of the two lost its thrust. `kNever` for one that flies its plan.
    double stop_s, other_stop_s;

    bool is_after_stop() const { return std::isfinite(stop_s) || std::isfinite(other_stop_s); }
};

// The line of sight. Bodies that coincide get a way out instead: across their motion, and opposite
// for the two of them.
inline Vec3 direction_away(Vec3 offset, Vec3 motion, double aim_m, bool is_later_body) {
    // Closer than this fraction of the aim, the line of sight is rounding noise.
    constexpr double kCoincident = 1e-3;
    if (norm(offset) > kCoincident * aim_m) return unit(offset);
    const Vec3 preferred{0.8, 0.0, 0.6};
    Vec3 across = preferred;
    if (dot(motion, motion) > 0.0) {
        across = preferred - (dot(preferred, motion) / dot(motion, motion)) * motion;
    }
    return (is_later_body ? 1.0 : -1.0) *
           (norm(across) > 1e-3 ? unit(across) : Vec3{0.0, 1.0, 0.0});
}

}  // namespace fg
