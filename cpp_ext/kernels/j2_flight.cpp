#include "kernels/j2_flight.hpp"

#include <algorithm>
#include <stdexcept>

#include "kernels/earth.hpp"
#include "kernels/elements.hpp"
#include "kernels/path_bounds.hpp"
#include "kernels/vector_code.hpp"

namespace fg {
namespace {

// The error grows as the duration squared and the step to the sixth: longer flights step finer.
constexpr double kOrbitsAtFullStep = 13.0;
// On an eccentric orbit, steps that suit the chief are lopsided for a deputy that is ahead of it,
// whose error then grows with its lead. From this eccentricity on, each such lead adds the error
// that a close deputy has; and steps are shortened to make up for it.
constexpr double kLopsidedEccentricity = 0.4, kLopsidedLeadM = 1000.0;
constexpr double kMaxPieces = 1e7;

// Butcher's seven-stage method of order six. The last row gives the step itself.
constexpr double kWeights[J2Flight::kStages][J2Flight::kStages] = {
    {1.0 / 3},
    {0.0, 2.0 / 3},
    {1.0 / 12, 1.0 / 3, -1.0 / 12},
    {-1.0 / 16, 9.0 / 8, -3.0 / 16, -3.0 / 8},
    {0.0, 9.0 / 8, -3.0 / 8, -3.0 / 4, 1.0 / 2},
    {9.0 / 44, -9.0 / 11, 63.0 / 44, 18.0 / 11, 0.0, -16.0 / 11},
    {11.0 / 120, 0.0, 27.0 / 40, 27.0 / 40, -4.0 / 15, -4.0 / 15, 11.0 / 120}};

double step_rad_for(const Manoeuvre& manoeuvre, double steps_per_revolution) {
    const State& chief = manoeuvre.initial_states[0];
    const double a = 1.0 / (2.0 / norm(chief.position) - dot(chief.velocity, chief.velocity) / kMu);
    // An error at perigee changes the period the more, the higher the orbit reaches.
    const Vec3 momentum = cross(chief.position, chief.velocity);
    const double a_over_p = a * kMu / dot(momentum, momentum);
    const double orbits = manoeuvre.switch_times_s.back() * std::sqrt(kMu / a) / (kTwoPi * a);
    return kTwoPi / steps_per_revolution /
           std::cbrt(a_over_p * std::max(orbits / kOrbitsAtFullStep, 1.0));
}

// Zero if the orbit is so nearly circular that even the farthest deputy would not feel it.
double lopsidedness(const State& chief) {
    const auto [r, v] = chief;
    const Vec3 e = (1.0 / kMu) * cross(v, cross(r, v)) - unit(r);
    const double share = dot(e, e) / (kLopsidedEccentricity * kLopsidedEccentricity);
    return share < 2e-4 ? 0.0 : std::min(share, 1.0);
}

using Pack = J2Flight::Pack;

inline void take_root(double& value) { value = std::sqrt(value); }
inline void take_root(Pack& values) {
    for (std::size_t lane = 0; lane < J2Flight::kLanes; ++lane) {
        values[lane] = std::sqrt(values[lane]);
    }
}

template <typename Number>
inline void gravity_of(const Number* r, Number* acceleration) {
    Number radius = r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
    const Number inverse2 = 1.0 / radius;
    take_root(radius);
    const Number central = -kMu * inverse2 * inverse2 * radius;
    const Number oblate = 1.5 * kJ2 * kEarthRadius * kEarthRadius * inverse2;
    const Number equatorial = central * (1.0 + oblate * (1.0 - 5.0 * r[2] * r[2] * inverse2));
    acceleration[0] = equatorial * r[0];
    acceleration[1] = equatorial * r[1];
    acceleration[2] = (equatorial + 2.0 * central * oblate) * r[2];
}

State lane_state(const Pack* s, std::size_t lane) {
    return {{s[0][lane], s[1][lane], s[2][lane]}, {s[3][lane], s[4][lane], s[5][lane]}};
}

}  // namespace

Vec3 gravity(Vec3 r) {
    const double position[] = {r.x, r.y, r.z};
    double acceleration[3];
    gravity_of(position, acceleration);
    return {acceleration[0], acceleration[1], acceleration[2]};
}

std::size_t piece_count(double duration_s, double max_piece_s) {
    const double pieces = std::ceil(duration_s / max_piece_s - 1e-9);
    if (!(duration_s >= 0.0 && pieces <= kMaxPieces)) {
        throw std::invalid_argument("times must be finite and in order, on a closed orbit");
    }
    return std::max<std::size_t>(1, static_cast<std::size_t>(std::max(pieces, 0.0)));
}

J2Flight::J2Flight(const Manoeuvre& manoeuvre, double steps)
    : manoeuvre_(manoeuvre),
      step_rad_(step_rad_for(manoeuvre, steps)),
      finer_per_m_(lopsidedness(manoeuvre.initial_states[0]) / kLopsidedLeadM),
      loaded_arc_(manoeuvre.arc_times_s().size()),
      states_(manoeuvre.initial_states),
      lanes_((states_.size() + kLanes - 1) / kLanes) {
    for (std::size_t body = 0; body < kLanes * lanes_.size(); ++body) {
        // A spare lane flies a copy of the chief.
        const State& state = states_[body < states_.size() ? body : 0];
        const double values[] = {state.position.x, state.position.y, state.position.z,
                                 state.velocity.x, state.velocity.y, state.velocity.z};
        for (std::size_t k = 0; k < 6; ++k)
            lanes_[body / kLanes].state[k][body % kLanes] = values[k];
    }
}

double J2Flight::next_step_s(double duration_s) const {
    const State chief = lane_state(lanes_[0].state, 0);
    double longest_s = step_rad_ / pace_of(chief);
    if (finer_per_m_ > 0.0) {
        double farthest_m2 = 0.0;
        for (std::size_t body = 1; body < states_.size(); ++body) {
            const Vec3 gap =
                lane_state(lanes_[body / kLanes].state, body % kLanes).position - chief.position;
            farthest_m2 = std::max(farthest_m2, dot(gap, gap));
        }
        // A lead stretches with the speed, so this is what it would be at the mean speed.
        const double speed2 = dot(chief.velocity, chief.velocity);
        const double lead_m =
            std::sqrt(farthest_m2 * std::fabs(2.0 * kMu / norm(chief.position) - speed2) / speed2);
        // Limited, so that a flight that has broken down still ends.
        longest_s /= std::sqrt(std::cbrt(1.0 + std::fmin(finer_per_m_ * lead_m, 1e4)));
    }
    return duration_s / static_cast<double>(piece_count(duration_s, longest_s));
}

void J2Flight::load_thrust(std::size_t arc) {
    loaded_arc_ = arc;
    is_pushed_ = false;
    for (std::size_t body = 1; body < states_.size(); ++body) {
        const Vec3 thrust = manoeuvre_.push(body, arc);
        Pack* rtn = lanes_[body / kLanes].thrust;
        rtn[0][body % kLanes] = thrust.x;
        rtn[1][body % kLanes] = thrust.y;
        rtn[2][body % kLanes] = thrust.z;
        is_pushed_ = is_pushed_ || dot(thrust, thrust) != 0.0;
    }
}

FG_VECTOR_CODE void J2Flight::step(double duration_s) {
    for (Lanes& lanes : lanes_) std::copy_n(lanes.state, 6, lanes.stage);
#pragma GCC unroll 7
    for (std::size_t stage = 0; stage < kStages; ++stage) {
        Vec3 r{}, t{}, n{};
        if (is_pushed_) {
            const RtnFrame frame(lane_state(lanes_[0].stage, 0));
            r = frame.radial, t = frame.transversal, n = frame.normal;
        }
        for (Lanes& lanes : lanes_) {
            Pack* slope = lanes.slopes[stage];
            for (std::size_t k = 0; k < 3; ++k) slope[k] = lanes.stage[3 + k];
            gravity_of(lanes.stage, slope + 3);
            const Pack* f = lanes.thrust;
            slope[3] += r.x * f[0] + t.x * f[1] + n.x * f[2];
            slope[4] += r.y * f[0] + t.y * f[1] + n.y * f[2];
            slope[5] += r.z * f[0] + t.z * f[1] + n.z * f[2];
            for (std::size_t k = 0; k < 6; ++k) {
                Pack mean_slope = kWeights[stage][0] * lanes.slopes[0][k];
                for (std::size_t earlier = 1; earlier <= stage; ++earlier) {
                    mean_slope += kWeights[stage][earlier] * lanes.slopes[earlier][k];
                }
                lanes.stage[k] = lanes.state[k] + duration_s * mean_slope;
            }
        }
    }
    for (Lanes& lanes : lanes_) std::copy_n(lanes.stage, 6, lanes.state);
}

void J2Flight::advance(std::size_t arc, double duration_s) {
    if (arc != loaded_arc_) load_thrust(arc);
    while (duration_s != 0.0) {
        const double step_s = next_step_s(duration_s);
        step(step_s);
        duration_s -= step_s;
    }
    for (std::size_t body = 0; body < states_.size(); ++body) {
        states_[body] = lane_state(lanes_[body / kLanes].state, body % kLanes);
    }
}

std::vector<State> sample_flight(const Manoeuvre& manoeuvre, const std::vector<double>& times_s) {
    const std::vector<double>& switches = manoeuvre.arc_times_s();
    J2Flight flight(manoeuvre);
    std::vector<State> samples;
    samples.reserve(times_s.size() * manoeuvre.bodies());
    double now_s = switches.front();
    std::size_t arc = 0;
    for (const double time_s : times_s) {
        // The last arc is a coast, and goes on past the end.
        for (; arc + 2 < switches.size() && switches[arc + 1] <= time_s; ++arc) {
            flight.advance(arc, switches[arc + 1] - now_s);
            now_s = switches[arc + 1];
        }
        flight.advance(arc, time_s - now_s);
        now_s = time_s;
        samples.insert(samples.end(), flight.states().begin(), flight.states().end());
    }
    return samples;
}

}  // namespace fg
