// How near a relative path can come to the origin, from its states at the ends of a step.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "kernels/earth.hpp"
#include "kernels/vec3.hpp"

namespace fg {

struct ChordApproach {
    double distance, fraction;
};

inline ChordApproach closest_on_chord(Vec3 start, Vec3 end) {
    const Vec3 chord = end - start;
    const double length2 = dot(chord, chord);
    const double along = length2 > 0.0 ? std::clamp(-dot(start, chord) / length2, 0.0, 1.0) : 0.0;
    return {norm(start + along * chord), along};
}

inline double longer(Vec3 a, Vec3 b) { return std::sqrt(std::max(dot(a, a), dot(b, b))); }

// The most that a cubic strays from its chord.
inline double sag_of(const Cubic& path) { return longer(path.bend(0.0), path.bend(1.0)) / 8.0; }

// The most that the true path strays from the cubic through its end states: h^4/384 max|d''''|.
// From d'' = G d + f, where the gravity gradient and its first two rates are at most 2 w^2,
// 6 w^3 and 30 w^4, and the thrust f turns at w. Doubled for J2, for change within the step, and
// for the turn's own changing rate. w must be the larger of its values at the step's two ends.
inline double interpolation_error(const State& start, const State& end, double thrust, double w,
                                  double h) {
    const double speed = longer(start.velocity, end.velocity);
    const double distance = longer(start.position, end.position);
    const double fourth = w * w * (34.0 * w * w * distance + 12.0 * w * speed + 3.0 * thrust);
    return 2.0 * fourth * h * h * h * h / 384.0;
}

// The w above, for an inertial state: how fast gravity changes along its path, in rad/s.
inline double pace_of(const State& state) {
    const double radius2 = dot(state.position, state.position);
    const double speed2 = std::max(dot(state.velocity, state.velocity), kMu / std::sqrt(radius2));
    return std::sqrt(speed2 / radius2);
}

// No less than the pace of any of them.
inline double fastest_pace(const std::vector<State>& states) {
    double radius2 = std::numeric_limits<double>::infinity(), speed2 = 0.0;
    for (const State& state : states) {
        radius2 = std::min(radius2, dot(state.position, state.position));
        speed2 = std::max(speed2, dot(state.velocity, state.velocity));
    }
    return std::sqrt(std::max(speed2, kMu / std::sqrt(radius2)) / radius2);
}

}  // namespace fg
