// What acts on the satellites, apart from their thrusters.
#pragma once

#include <vector>

#include "atmosphere.hpp"
#include "geopotential.hpp"
#include "sky.hpp"
#include "vector.hpp"

namespace plant {

class Forces {
public:
    virtual ~Forces() = default;
    // Sets each of `rates`, which is as long as `states`, to a velocity and an acceleration.
    virtual void rates_at(double time_s, const States& states, States& rates) = 0;
};

class J2Forces final : public Forces {
public:
    void rates_at(double time_s, const States& states, States& rates) override;
};

// The Earth turns about our true-of-date z axis, so that J2 acts about the right pole.
struct EarthRotation {
    double start_rad, rate_rad_s;
};

// Area over mass, times the coefficient of drag or of reflectivity.
struct Surface {
    double ballistic_m2_kg, radiation_m2_kg;
};

class FullForces final : public Forces {
public:
    FullForces(Geopotential gravity, Atmosphere air, Ephemeris ephemeris, EarthRotation rotation,
               std::vector<Surface> surfaces);
    void rates_at(double time_s, const States& states, States& rates) override;

private:
    Geopotential gravity_;
    Atmosphere air_;
    Ephemeris ephemeris_;
    EarthRotation rotation_;
    std::vector<Surface> surfaces_;
};

}  // namespace plant
