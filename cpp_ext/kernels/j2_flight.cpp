#include "kernels/j2_flight.hpp"

#include <algorithm>
#include <stdexcept>

#include "kernels/earth.hpp"
#include "kernels/elements.hpp"

namespace fg {
namespace {

constexpr double kStepsPerRevolution = 96.0;
constexpr double kMaxPieces = 1e7;

// Butcher's seven-stage method of order six. The last row gives the step itself.
constexpr std::size_t kStages = 7;
constexpr double kWeights[kStages][kStages] = {
    {1.0 / 3},
    {0.0, 2.0 / 3},
    {1.0 / 12, 1.0 / 3, -1.0 / 12},
    {-1.0 / 16, 9.0 / 8, -3.0 / 16, -3.0 / 8},
    {0.0, 9.0 / 8, -3.0 / 8, -3.0 / 4, 1.0 / 2},
    {9.0 / 44, -9.0 / 11, 63.0 / 44, 18.0 / 11, 0.0, -16.0 / 11},
    {11.0 / 120, 0.0, 27.0 / 40, 27.0 / 40, -4.0 / 15, -4.0 / 15, 11.0 / 120}};

double perigee_angular_rate(const State& state) {
    const Elements el = elements_from_state(state);
    const double perigee = el.a * (1.0 - std::hypot(el.ex, el.ey));
    return norm(cross(state.position, state.velocity)) / (perigee * perigee);
}

}  // namespace

Vec3 gravity(Vec3 r) {
    const double inverse2 = 1.0 / dot(r, r);
    const double central = -kMu * inverse2 * std::sqrt(inverse2);
    const double oblate = 1.5 * kJ2 * kEarthRadius * kEarthRadius * inverse2;
    const double equatorial = central * (1.0 + oblate * (1.0 - 5.0 * r.z * r.z * inverse2));
    return {equatorial * r.x, equatorial * r.y, (equatorial + 2.0 * central * oblate) * r.z};
}

std::size_t piece_count(double duration_s, double max_piece_s) {
    const double pieces = std::ceil(duration_s / max_piece_s - 1e-9);
    if (!(duration_s >= 0.0 && pieces <= kMaxPieces)) {
        throw std::invalid_argument("times must be finite and in order, on a closed orbit");
    }
    return std::max<std::size_t>(1, static_cast<std::size_t>(std::max(pieces, 0.0)));
}

J2Flight::J2Flight(const Manoeuvre& manoeuvre)
    : manoeuvre_(manoeuvre),
      max_step_s_(kTwoPi / kStepsPerRevolution / perigee_angular_rate(manoeuvre.initial_states[0])),
      states_(manoeuvre.initial_states),
      stage_(states_.size()),
      slopes_(kStages * states_.size()),
      thrusts_(states_.size()) {}

void J2Flight::advance(std::size_t arc, double duration_s) {
    for (std::size_t body = 0; body < states_.size(); ++body) {
        thrusts_[body] = manoeuvre_.thrust(body, arc);
    }
    const std::size_t steps = piece_count(duration_s, max_step_s_);
    for (std::size_t taken = 0; taken < steps; ++taken) {
        step(duration_s / static_cast<double>(steps));
    }
}

void J2Flight::step(double duration_s) {
    const std::size_t bodies = states_.size();
    stage_ = states_;
    for (std::size_t stage = 0; stage < kStages; ++stage) {
        const RtnFrame frame(stage_[0]);
        for (std::size_t body = 0; body < bodies; ++body) {
            State* slopes = &slopes_[body * kStages];
            slopes[stage] = {stage_[body].velocity,
                             gravity(stage_[body].position) + frame.to_inertial(thrusts_[body])};
            State mean_slope = kWeights[stage][0] * slopes[0];
            for (std::size_t earlier = 1; earlier <= stage; ++earlier) {
                mean_slope = mean_slope + kWeights[stage][earlier] * slopes[earlier];
            }
            stage_[body] = states_[body] + duration_s * mean_slope;
        }
    }
    states_.swap(stage_);
}

std::vector<State> sample_flight(const Manoeuvre& manoeuvre, const std::vector<double>& times_s) {
    const std::vector<double>& switches = manoeuvre.switch_times_s;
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
