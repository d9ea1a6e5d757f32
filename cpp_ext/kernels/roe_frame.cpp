#include "kernels/roe_frame.hpp"

#include "kernels/earth.hpp"

namespace fg {
namespace {

double wrap(double angle) { return std::remainder(angle, kTwoPi); }

Roe difference(const Elements& chief, const Elements& deputy) {
    const double d_raan = wrap(deputy.raan - chief.raan);
    return {deputy.a - chief.a,
            chief.a * wrap(deputy.u - chief.u + d_raan * std::cos(chief.i)),
            chief.a * (deputy.ex - chief.ex),
            chief.a * (deputy.ey - chief.ey),
            chief.a * (deputy.i - chief.i),
            chief.a * d_raan * std::sin(chief.i)};
}

Elements offset(const Elements& chief, const Roe& roe) {
    const double d_raan = roe[5] / (chief.a * std::sin(chief.i));
    return {chief.a + roe[0],
            chief.u + (roe[1] / chief.a - d_raan * std::cos(chief.i)),
            chief.ex + roe[2] / chief.a,
            chief.ey + roe[3] / chief.a,
            chief.i + roe[4] / chief.a,
            chief.raan + d_raan};
}

}  // namespace

RoeFrame::RoeFrame(double raan_rad, double inclination_rad)
    : is_turned_(true),
      axis_{std::cos(raan_rad), std::sin(raan_rad), 0.0},
      turn_(angle_of(kTwoPi / 4 - inclination_rad)) {}

Vec3 RoeFrame::rotated(Vec3 v, double sense) const {
    return turn_.cos * v + (sense * turn_.sin) * cross(axis_, v) +
           ((1.0 - turn_.cos) * dot(axis_, v)) * axis_;
}

Elements RoeFrame::rotated(const Elements& el, double sense) const {
    if (!is_turned_) return el;
    const State state = state_from_elements(el);
    return elements_from_state({rotated(state.position, sense), rotated(state.velocity, sense)});
}

Elements RoeFrame::to_mean(const Elements& osculating) const {
    return (is_turned_ ? equatorial_mean_from_osculating : mean_from_osculating)(osculating);
}

State RoeFrame::state_of(const Elements& mean) const {
    return state_from_elements(
        (is_turned_ ? equatorial_osculating_from_mean : osculating_from_mean)(mean));
}

Roe RoeFrame::roe_of(const Elements& chief, const Elements& deputy) const {
    return difference(rotated(chief, 1.0), rotated(deputy, 1.0));
}

Elements RoeFrame::deputy_at(const Elements& chief, const Roe& roe) const {
    return rotated(offset(rotated(chief, 1.0), roe), -1.0);
}

Elements RoeFrame::mean_formation(const State* states, std::size_t count, Roe* out) const {
    const Elements chief = mean_of(states[0]), in_frame = rotated(chief, 1.0);
    for (std::size_t body = 1; body < count; ++body) {
        out[body - 1] = difference(in_frame, rotated(mean_of(states[body]), 1.0));
    }
    return chief;
}

void RoeFrame::formation_states(const Elements& chief, const Roe* roe, std::size_t deputies,
                                State* out) const {
    const Elements in_frame = rotated(chief, 1.0);
    out[0] = state_of(chief);
    for (std::size_t deputy = 0; deputy < deputies; ++deputy) {
        out[1 + deputy] = state_of(rotated(offset(in_frame, roe[deputy]), -1.0));
    }
}

}  // namespace fg
