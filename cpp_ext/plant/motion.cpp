#include "motion.hpp"

#include <algorithm>
#include <utility>

namespace plant {

Motion::Motion(std::shared_ptr<Forces> forces, States states, Tableau tableau,
               double relative_tolerance)
    : forces_(std::move(forces)),
      states_(std::move(states)),
      asked_(states_),
      stepper_(
          std::move(tableau), relative_tolerance,
          [this](double time_s, const States& at, States& rates) { rates_at(time_s, at, rates); },
          states_) {}

void Motion::add(const Push& push) {
    if (push.body >= states_.size()) throw std::invalid_argument("there is no such satellite");
    if (is_stepping_) throw std::logic_error("the motion must settle before a push is added");
    pushes_.push_back(push);
}

void Motion::rewind(double start_s) {
    restart();
    while (stepper_.end_s() > start_s) stepper_.step_towards(start_s);
    time_s_ = stepper_.end_s();
    interpolate(time_s_, states_);
}

const States& Motion::states_at(double time_s) {
    if (!std::isfinite(time_s)) throw std::invalid_argument("the time must be finite");
    while (time_s > time_s_) {
        if (!is_stepping_) {
            restart();
            stepper_.step_towards(next_change_s_);
            is_stepping_ = true;
        }
        if (time_s <= stepper_.end_s()) {
            interpolate(time_s, asked_);
            return asked_;
        }
        pass_to(stepper_.end_s());
        is_stepping_ = time_s_ < next_change_s_;
        if (is_stepping_) stepper_.step_towards(next_change_s_);
    }
    return states_;
}

Approach Motion::settle(double time_s) {
    states_at(time_s);
    if (time_s > time_s_) pass_to(time_s);
    is_stepping_ = false;
    return std::exchange(closest_, {});
}

void Motion::rates_at(double time_s, const States& states, States& rates) const {
    forces_->rates_at(time_s, states, rates);
    if (acting_.empty()) return;
    const Vector radial = unit(states[0].position);
    const Vector normal = unit(cross(radial, states[0].velocity));
    const Vector transversal = cross(normal, radial);
    for (const Push& push : acting_) {
        const auto [r, t, n] = push.acceleration_rtn_m_s2;
        Vector& acceleration = rates[push.body].velocity;
        acceleration = acceleration + (r * radial + t * transversal + n * normal);
    }
}

void Motion::restart() {
    const auto has_ended = [this](const Push& push) { return push.end_s <= time_s_; };
    pushes_.erase(std::remove_if(pushes_.begin(), pushes_.end(), has_ended), pushes_.end());
    acting_.clear();
    next_change_s_ = HUGE_VAL;
    for (const Push& push : pushes_) {
        const bool acts = push.start_s <= time_s_;
        if (acts) acting_.push_back(push);
        next_change_s_ = std::min(next_change_s_, acts ? push.end_s : push.start_s);
    }
    stepper_.restart(time_s_, states_);
}

void Motion::pass_to(double time_s) {
    if (time_s > 0) {
        closest_ =
            closer_approach(closest_, stepper_, states_.size(), std::max(time_s_, 0.0), time_s);
    }
    time_s_ = time_s;
    interpolate(time_s, states_);
}

void Motion::interpolate(double time_s, States& states) const {
    for (std::size_t body = 0; body < states.size(); ++body) {
        states[body] = stepper_.state_at(time_s, body);
    }
}

}  // namespace plant
