#include "sky.hpp"

#include <algorithm>

namespace plant {
namespace {

constexpr double kPi = 3.14159265358979323846;
constexpr double kSunMuM3S2 = 1.32712440042e20, kMoonMuM3S2 = 4.902800066e12;
constexpr double kSunRadiusM = 6.957e8, kEarthRadiusM = 6378136.3;
constexpr double kAstronomicalUnitM = 1.495978707e11, kPressureAtOneUnitNM2 = 4.56e-6;
// A cubic through knots this far apart places the Moon to about 100 m.
constexpr double kKnotS = 6 * 3600.0;

Vector over_length_cubed(Vector a) {
    const double square = dot(a, a);
    return (1 / (square * std::sqrt(square))) * a;
}

double arc_cosine(double value) { return std::acos(std::clamp(value, -1.0, 1.0)); }

// The Earth's disc is the larger one, out to a million kilometres.
double sunlit_share(Vector position_m, Vector to_sun_m) {
    const double radius_m = length(position_m), range_m = length(to_sun_m);
    const double cosine = -dot(position_m, to_sun_m) / (radius_m * range_m);
    if (cosine < 0) return 1;
    const double sun = std::asin(kSunRadiusM / range_m);
    const double earth = std::asin(std::min(kEarthRadiusM / radius_m, 1.0));
    const double apart = arc_cosine(cosine);
    if (apart >= earth + sun) return 1;
    if (apart <= earth - sun) return 0;
    // The hidden lens is two segments, on the chord where the discs' edges cross.
    const double to_chord = (apart * apart + sun * sun - earth * earth) / (2 * apart);
    const double half_chord = std::sqrt(std::max(sun * sun - to_chord * to_chord, 0.0));
    const double hidden = sun * sun * arc_cosine(to_chord / sun) +
                          earth * earth * std::atan2(half_chord, apart - to_chord) -
                          apart * half_chord;
    return 1 - hidden / (kPi * sun * sun);
}

}  // namespace

SunAndMoon Ephemeris::at(double time_s) {
    const double interval = std::floor(time_s / kKnotS), u = time_s / kKnotS - interval;
    if (interval != interval_) {
        const auto knot = [&](double offset) { return source_((interval + offset) * kKnotS); };
        knots_ = {knot(-1), knot(0), knot(1), knot(2)};
        interval_ = interval;
    }
    const std::array<double, 4> weights = {-u * (u - 1) * (u - 2) / 6,
                                           (u + 1) * (u - 1) * (u - 2) / 2,
                                           -(u + 1) * u * (u - 2) / 2, (u + 1) * u * (u - 1) / 6};
    SunAndMoon sky;
    for (std::size_t k = 0; k < knots_.size(); ++k) {
        sky.sun_m = sky.sun_m + weights[k] * knots_[k].sun_m;
        sky.moon_m = sky.moon_m + weights[k] * knots_[k].moon_m;
    }
    return sky;
}

Vector tidal_acceleration_m_s2(Vector position_m, const SunAndMoon& sky) {
    const auto tide = [&](Vector body_m) {
        return over_length_cubed(body_m - position_m) - over_length_cubed(body_m);
    };
    return kSunMuM3S2 * tide(sky.sun_m) + kMoonMuM3S2 * tide(sky.moon_m);
}

Vector radiation_pressure_n_m2(Vector position_m, Vector sun_m) {
    const Vector to_sun_m = sun_m - position_m;
    const double strength_n = kPressureAtOneUnitNM2 * kAstronomicalUnitM * kAstronomicalUnitM;
    return -strength_n * sunlit_share(position_m, to_sun_m) * over_length_cubed(to_sun_m);
}

}  // namespace plant
