// Harris-Priester density: between a night-time and a day-time table, by the angle to the bulge.
#pragma once

#include <vector>

#include "vector.hpp"

namespace plant {

class Atmosphere {
public:
    // The tables are at evenly spaced heights. Outside them there is no air.
    Atmosphere(double lowest_m, double highest_m, std::vector<double> least_kg_m3,
               std::vector<double> most_kg_m3, double bulge_lag_rad);

    Vector bulge_direction(Vector sun_m) const;
    double density_kg_m3(Vector position_m, Vector bulge) const;

private:
    double lowest_m_, highest_m_, lag_cosine_, lag_sine_;
    std::vector<double> log_least_, log_most_;
};

}  // namespace plant
