// The verifier's flight: the elements at each switch time, and a bound on the closest
// approach that holds between the samples too. It uses neither linear model nor solver.
#pragma once

#include <vector>

#include "kernels/j2_flight.hpp"

namespace fg {

struct FlightAudit {
    std::vector<Roe> roe;     // [switch time][deputy]
    double min_separation_m;  // never above the true minimum; zero if the flight broke down
    double closest_time_s;
    std::size_t closest_first, closest_second;  // bodies; the chief is 0
};

// The distance between two bodies that are both marked `passive` does not count.
FlightAudit audit_flight(const Manoeuvre& manoeuvre, const std::vector<bool>& passive);

}  // namespace fg
