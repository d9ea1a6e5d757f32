// Nonlinear flight of a formation under central gravity, J2, thrust and a steady drag.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "kernels/manoeuvre.hpp"

namespace fg {

Vec3 gravity(Vec3 position);

// The chief's RTN frame, as it turns.
class RotatingFrame {
public:
    explicit RotatingFrame(const State& chief) : chief_(chief), axes_(chief) {
        const double speed = dot(chief.velocity, axes_.transversal);
        spin_ = {dot(gravity(chief.position), axes_.normal) / speed, 0.0,
                 speed / norm(chief.position)};
    }

    State relative(const State& inertial) const {
        const State offset = inertial - chief_;
        const Vec3 position = axes_.from_inertial(offset.position);
        return {position, axes_.from_inertial(offset.velocity) - cross(spin_, position)};
    }

private:
    State chief_;
    RtnFrame axes_;
    Vec3 spin_;
};

// Sixth-order Runge-Kutta, with steps that shorten towards perigee. They depend on the orbit, and
// all bodies share them, so most of the truncation error cancels in relative motion.
class J2Flight {
public:
    static constexpr std::size_t kStages = 7, kLanes = 4;
    // One number for each of four bodies, which share a vector register.
    using Pack = double __attribute__((vector_size(kLanes * sizeof(double))));
    // Of a circular orbit: enough for the verifier, over the whole range.
    static constexpr double kStepsPerRevolution = 96.0;

    explicit J2Flight(const Manoeuvre& manoeuvre, double steps = kStepsPerRevolution);

    // The first of the equal steps that would make up this duration, at the present pace.
    double next_step_s(double duration_s) const;
    // Advance within one arc, in as many steps as that needs.
    void advance(std::size_t arc, double duration_s);
    const std::vector<State>& states() const { return states_; }

private:
    struct alignas(sizeof(Pack)) Lanes {
        Pack state[6], stage[6], slopes[kStages][6], thrust[3];
    };

    void load_thrust(std::size_t arc);
    void step(double duration_s);

    const Manoeuvre& manoeuvre_;
    double step_rad_, finer_per_m_;
    std::size_t loaded_arc_;
    bool is_pushed_ = false;
    std::vector<State> states_;
    std::vector<Lanes> lanes_;
};

// The number of equal pieces, none longer than the limit, that make up a duration.
std::size_t piece_count(double duration_s, double max_piece_s);

// The interval of sorted times that holds this one; the first or the last if it is outside them.
inline std::size_t interval_in(const std::vector<double>& times_s, double time_s) {
    const auto after = std::upper_bound(times_s.begin() + 1, times_s.end() - 1, time_s);
    return static_cast<std::size_t>(after - times_s.begin()) - 1;
}

// Every body's state at each of the sorted times, as [time][body].
std::vector<State> sample_flight(const Manoeuvre& manoeuvre, const std::vector<double>& times_s);

}  // namespace fg
