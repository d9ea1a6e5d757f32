// Nonlinear flight of a formation under central gravity, J2, thrust and a steady drag.
#pragma once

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

// Fixed-step, sixth-order Runge-Kutta. All bodies take the same steps, so nearly all of
// the truncation error is common to them and cancels in relative motion.
class J2Flight {
public:
    static constexpr std::size_t kStages = 7, kLanes = 2;
    // One number for each of two bodies, which share a vector register.
    using Pack = double __attribute__((vector_size(kLanes * sizeof(double))));

    explicit J2Flight(const Manoeuvre& manoeuvre);

    // No step is longer than this: a fixed fraction of a revolution at perigee speed.
    double max_step_s() const { return max_step_s_; }
    // Advance within one arc, in as many equal steps as that needs.
    void advance(std::size_t arc, double duration_s);
    const std::vector<State>& states() const { return states_; }

private:
    struct Lanes {
        Pack state[6], stage[6], slopes[kStages][6], thrust[3];
    };

    void step(double duration_s);

    const Manoeuvre& manoeuvre_;
    double max_step_s_;
    std::vector<State> states_;
    std::vector<Lanes> lanes_;
};

// The number of equal pieces, none longer than the limit, that make up a duration.
std::size_t piece_count(double duration_s, double max_piece_s);

// Every body's state at each of the sorted times, as [time][body].
std::vector<State> sample_flight(const Manoeuvre& manoeuvre, const std::vector<double>& times_s);

}  // namespace fg
