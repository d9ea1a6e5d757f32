// Adaptive steps of Dormand and Prince's eighth-order method, each with its interpolant.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <vector>

#include "vector.hpp"

namespace plant {

// Each row weighs the stages, in order. Stage 12 is at the step's end; 13 to 15 only interpolate.
struct Tableau {
    using Row = std::vector<double>;
    static constexpr std::size_t kEndStage = 12, kStages = 16;

    std::array<double, kStages> nodes;
    std::array<Row, kStages> stages;
    Row fifth_order_error, third_order_error;
    std::array<Row, 4> interpolant;
};

struct IntegrationError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Stepper {
public:
    using Rates = std::function<void(double time_s, const States& states, States& rates)>;

    Stepper(Tableau tableau, double relative_tolerance, Rates rates, const States& states);

    // Start afresh, as is needed wherever the rates jump.
    void restart(double time_s, const States& states);
    // One step, either way in time, which ends at `limit_s` or short of it.
    void step_towards(double limit_s);

    double end_s() const { return end_s_; }
    // Within the last step.
    State state_at(double time_s, std::size_t body) const;

private:
    State weighed(const Tableau::Row& weights, std::size_t body) const;
    void run_stage(std::size_t stage, double step_s);
    double error_over_tolerance(double step_s) const;
    void fit_interpolant(double step_s);

    Tableau tableau_;
    double tolerance_;
    Rates rates_;
    double start_s_ = 0, end_s_ = 0, next_step_s_;
    States start_, end_, trial_;
    std::array<States, Tableau::kStages> slopes_;
    std::vector<std::array<State, 7>> interpolants_;
};

}  // namespace plant
