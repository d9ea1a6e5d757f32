#include "stepper.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace plant {
namespace {

constexpr double kFirstStepS = 60, kLeastStepS = 1e-6;
constexpr double kSafety = 0.8, kLeastChange = 0.2, kMostChange = 4;
constexpr std::size_t kEnd = Tableau::kEndStage;

double relative_square(const State& error, const State& state) {
    return dot(error.position, error.position) / dot(state.position, state.position) +
           dot(error.velocity, error.velocity) / dot(state.velocity, state.velocity);
}

}  // namespace

Stepper::Stepper(Tableau tableau, double relative_tolerance, Rates rates, const States& states)
    : tableau_(std::move(tableau)),
      tolerance_(relative_tolerance),
      rates_(std::move(rates)),
      next_step_s_(kFirstStepS),
      start_(states),
      end_(states),
      trial_(states),
      interpolants_(states.size()) {
    slopes_.fill(states);
}

void Stepper::restart(double time_s, const States& states) {
    end_s_ = time_s;
    end_ = states;
    rates_(end_s_, end_, slopes_[kEnd]);
}

void Stepper::step_towards(double limit_s) {
    start_s_ = end_s_;
    start_ = end_;
    slopes_[0] = slopes_[kEnd];
    const double left_s = limit_s - start_s_;
    while (next_step_s_ >= kLeastStepS) {
        const bool is_cut = std::abs(left_s) <= next_step_s_;
        end_s_ = is_cut ? limit_s : start_s_ + std::copysign(next_step_s_, left_s);
        const double step_s = end_s_ - start_s_;
        for (std::size_t stage = 1; stage <= kEnd; ++stage) run_stage(stage, step_s);
        const double error = error_over_tolerance(step_s);
        const double change =
            std::clamp(kSafety * std::pow(error, -0.125), kLeastChange, kMostChange);
        // A step that was cut short says nothing of how long one may be, unless it failed.
        if (!is_cut || error > 1) next_step_s_ = change * std::abs(step_s);
        if (error <= 1) {
            end_ = trial_;
            return fit_interpolant(step_s);
        }
    }
    throw IntegrationError("the plant's integrator failed at t = " + std::to_string(start_s_) +
                           " s");
}

State Stepper::state_at(double time_s, std::size_t body) const {
    if (time_s == end_s_) return end_[body];
    const double done = (time_s - start_s_) / (end_s_ - start_s_);
    const auto& terms = interpolants_[body];
    State change;
    for (std::size_t k = terms.size(); k-- > 0;) {
        change = (k % 2 ? 1 - done : done) * (change + terms[k]);
    }
    return start_[body] + change;
}

State Stepper::weighed(const Tableau::Row& weights, std::size_t body) const {
    State sum;
    for (std::size_t stage = 0; stage < weights.size(); ++stage) {
        if (weights[stage] != 0) sum = sum + weights[stage] * slopes_.at(stage)[body];
    }
    return sum;
}

void Stepper::run_stage(std::size_t stage, double step_s) {
    for (std::size_t body = 0; body < start_.size(); ++body) {
        trial_[body] = start_[body] + step_s * weighed(tableau_.stages[stage], body);
    }
    rates_(start_s_ + tableau_.nodes[stage] * step_s, trial_, slopes_[stage]);
}

// The worst satellite's, against its own radius and speed, so that no axis is special.
double Stepper::error_over_tolerance(double step_s) const {
    double worst = 0;
    for (std::size_t body = 0; body < start_.size(); ++body) {
        const double fifth =
            relative_square(weighed(tableau_.fifth_order_error, body), start_[body]);
        const double third =
            relative_square(weighed(tableau_.third_order_error, body), start_[body]);
        if (!std::isfinite(fifth + third)) return HUGE_VAL;
        if (fifth > 0) worst = std::max(worst, fifth / std::sqrt(fifth + 0.01 * third));
    }
    return std::abs(step_s) * worst / tolerance_;
}

void Stepper::fit_interpolant(double step_s) {
    for (std::size_t stage = kEnd + 1; stage < Tableau::kStages; ++stage) run_stage(stage, step_s);
    for (std::size_t body = 0; body < start_.size(); ++body) {
        auto& terms = interpolants_[body];
        terms[0] = end_[body] - start_[body];
        terms[1] = step_s * slopes_[0][body] - terms[0];
        terms[2] = terms[0] - step_s * slopes_[kEnd][body] - terms[1];
        for (std::size_t k = 0; k < tableau_.interpolant.size(); ++k) {
            terms[3 + k] = step_s * weighed(tableau_.interpolant[k], body);
        }
    }
}

}  // namespace plant
