// The Sun and the Moon: where they are, how they pull, and how the Sun's light pushes.
#pragma once

#include <array>
#include <functional>
#include <limits>
#include <utility>

#include "vector.hpp"

namespace plant {

struct SunAndMoon {
    Vector sun_m, moon_m;
};

// Asks its source only every few hours, and interpolates.
class Ephemeris {
public:
    using Source = std::function<SunAndMoon(double time_s)>;

    explicit Ephemeris(Source source) : source_(std::move(source)) {}
    SunAndMoon at(double time_s);

private:
    Source source_;
    double interval_ = std::numeric_limits<double>::quiet_NaN();
    std::array<SunAndMoon, 4> knots_;
};

// Their pull on a satellite, less their pull on the Earth.
Vector tidal_acceleration_m_s2(Vector position_m, const SunAndMoon& sky);

// Away from the Sun, and weakened by the share of its disc that the Earth hides.
Vector radiation_pressure_n_m2(Vector position_m, Vector sun_m);

}  // namespace plant
