// Conversions among Cartesian states and osculating, mean and relative orbital elements.
#pragma once

#include <array>

#include "kernels/vec3.hpp"

namespace fg {

// Quasi-nonsingular elements, in metres and radians. u is the mean argument of latitude.
struct Elements {
    double a, u, ex, ey, i, raan;
};

// a (da, dlambda, dex, dey, dix, diy), in metres.
using Roe = std::array<double, 6>;

State state_from_elements(const Elements& osculating);
Elements elements_from_state(const State& state);

// Brouwer's first-order short-period J2 terms. The second is the inverse of the first.
Elements osculating_from_mean(const Elements& mean);
Elements mean_from_osculating(const Elements& osculating);

Roe roe_from_elements(const Elements& chief, const Elements& deputy);
Elements elements_from_roe(const Elements& chief, const Roe& roe);

// Mean ROE of states[1..count) about states[0].
void mean_roe_from_states(const State* states, std::size_t count, Roe* out);

}  // namespace fg
