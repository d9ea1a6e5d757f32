// How close a deputy could come to anyone if its thrust stopped for good, at any instant.
#pragma once

#include "kernels/manoeuvre.hpp"

namespace fg {

struct StopCases {
    double horizon_s;    // how long after the stop a pass counts
    bool others_fly_on;  // besides the chief, count the other deputies as they fly their plans
    bool all_stop;       // and as they would drift, had they stopped at the same instant
    double last_stop_s;  // later stops do not count
    double enough_m;     // a bound above this is not worth finding
    // By body. One that has no thrust to lose counts only as something to pass.
    std::vector<bool> is_passive;
};

struct StopAudit {
    double min_separation_m;    // never above the true minimum; zero if the flight broke down
    std::size_t deputy, other;  // bodies; the chief is 0
    bool both_stop;
    double stop_s, closest_time_s;
};

// A bound on the second derivative of a later position with respect to the time of the stop, per
// unit of thrust. `spread` allows for a deputy whose orbit is not quite the chief's.
double stop_curvature(double e, double spread, double mean_motion, double pace, double horizon_s);

// Nonlinear J2 with drag. It uses neither linear model nor solver.
StopAudit audit_stops(const Manoeuvre& manoeuvre, const StopCases& cases);

}  // namespace fg
