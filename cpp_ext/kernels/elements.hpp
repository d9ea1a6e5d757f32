// Conversions among Cartesian states, and osculating and mean orbital elements.
#pragma once

#include "kernels/vec3.hpp"

namespace fg {

// Quasi-nonsingular elements, in metres and radians. u is the mean argument of latitude.
struct Elements {
    double a, u, ex, ey, i, raan;
};

State state_from_elements(const Elements& osculating);
Elements elements_from_state(const State& state);

// Osculating less mean elements: Brouwer's first-order short-period J2 terms.
Elements short_period_terms(const Elements& mean);

// Those terms added to these elements, and the inverse of that.
Elements osculating_from_mean(const Elements& mean);
Elements mean_from_osculating(const Elements& osculating);

// The same to first order, but added to equinoctial elements. Near the equator the two above depend
// by metres on where the node is taken to be, and these do not.
Elements equatorial_osculating_from_mean(const Elements& mean);
Elements equatorial_mean_from_osculating(const Elements& osculating);

}  // namespace fg
