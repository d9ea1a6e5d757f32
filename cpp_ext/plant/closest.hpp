// The closest that any two satellites come.
#pragma once

#include <cstddef>

#include "stepper.hpp"

namespace plant {

struct Approach {
    double distance_m = HUGE_VAL, time_s = 0;
    std::size_t body = 0, other_body = 1;
};

// The closer of `closest` and the closest in this part of the stepper's last step.
Approach closer_approach(Approach closest, const Stepper& stepper, std::size_t bodies,
                         double start_s, double end_s);

}  // namespace plant
