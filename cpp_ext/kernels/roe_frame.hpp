// Mean relative orbital elements (ROE), and the axes in which a formation states them.
#pragma once

#include <array>
#include <cstddef>

#include "kernels/angle.hpp"
#include "kernels/elements.hpp"

namespace fg {

// a (da, dlambda, dex, dey, dix, diy), in metres.
using Roe = std::array<double, 6>;

// ROE are singular about an equatorial chief, so its formation takes them in a frame that is turned
// until the chief is polar. States and absolute elements are always about the true equator.
class RoeFrame {
public:
    // The true equator's.
    RoeFrame() = default;
    // Turned about this line of nodes, until an orbit of this inclination is polar.
    RoeFrame(double raan_rad, double inclination_rad);

    bool is_turned() const { return is_turned_; }
    Vec3 pole() const { return rotated(Vec3{0.0, 0.0, 1.0}, -1.0); }

    Elements to_mean(const Elements& osculating) const;
    Elements mean_of(const State& state) const { return to_mean(elements_from_state(state)); }
    State state_of(const Elements& mean) const;

    Roe roe_of(const Elements& chief, const Elements& deputy) const;
    Elements deputy_at(const Elements& chief, const Roe& roe) const;

    // Writes the mean ROE of states[1..count), and gives the mean elements of states[0].
    Elements mean_formation(const State* states, std::size_t count, Roe* out) const;
    // The inverse. `out` gets the chief's state, and then those of `deputies` more.
    void formation_states(const Elements& chief, const Roe* roe, std::size_t deputies,
                          State* out) const;

private:
    // Into the frame if `sense` is 1, and out of it if -1.
    Vec3 rotated(Vec3 v, double sense) const;
    Elements rotated(const Elements& el, double sense) const;

    bool is_turned_ = false;
    Vec3 axis_{1.0, 0.0, 0.0};
    Angle turn_{1.0, 0.0};
};

}  // namespace fg
