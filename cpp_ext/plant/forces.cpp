#include "forces.hpp"

#include <stdexcept>
#include <utility>

namespace plant {
namespace {

constexpr double kMuM3S2 = 3.986004418e14, kRadiusM = 6378137.0, kJ2 = 1.08262668e-3;

}  // namespace

void J2Forces::rates_at(double, const States& states, States& rates) {
    for (std::size_t body = 0; body < states.size(); ++body) {
        const Vector r = states[body].position;
        const double inverse2 = 1 / dot(r, r), central = -kMuM3S2 * inverse2 * std::sqrt(inverse2);
        const double oblate = 1.5 * kJ2 * kRadiusM * kRadiusM * inverse2;
        const double inward = 1 + oblate * (1 - 5 * r.z * r.z * inverse2);
        rates[body] = {states[body].velocity,
                       central * (inward * r + Vector{0, 0, 2 * oblate * r.z})};
    }
}

FullForces::FullForces(Geopotential gravity, Atmosphere air, Ephemeris ephemeris,
                       EarthRotation rotation, std::vector<Surface> surfaces)
    : gravity_(std::move(gravity)),
      air_(std::move(air)),
      ephemeris_(std::move(ephemeris)),
      rotation_(rotation),
      surfaces_(std::move(surfaces)) {}

void FullForces::rates_at(double time_s, const States& states, States& rates) {
    if (states.size() != surfaces_.size()) {
        throw std::invalid_argument("the forces are for another number of satellites");
    }
    const double angle_rad = rotation_.start_rad + rotation_.rate_rad_s * time_s;
    const double cosine = std::cos(angle_rad), sine = std::sin(angle_rad);
    const SunAndMoon sky = ephemeris_.at(time_s);
    const Vector bulge = air_.bulge_direction(sky.sun_m);
    for (std::size_t body = 0; body < states.size(); ++body) {
        const auto& [r, v] = states[body];
        const auto [ballistic_m2_kg, radiation_m2_kg] = surfaces_[body];
        const Vector gravity = gravity_.acceleration_m_s2(turned_about_z(r, cosine, -sine));
        const Vector wind = cross({0, 0, rotation_.rate_rad_s}, r) - v;
        const Vector drag =
            0.5 * air_.density_kg_m3(r, bulge) * ballistic_m2_kg * length(wind) * wind;
        const Vector light = radiation_m2_kg * radiation_pressure_n_m2(r, sky.sun_m);
        rates[body] = {v, turned_about_z(gravity, cosine, sine) +
                              (drag + light + tidal_acceleration_m_s2(r, sky))};
    }
}

}  // namespace plant
