// A formation's true motion under forces and thrust. All satellites share each step.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "closest.hpp"
#include "forces.hpp"
#include "stepper.hpp"

namespace plant {

// A span of constant acceleration, in the chief's RTN frame.
struct Push {
    std::size_t body;
    double start_s, end_s;
    Vector acceleration_rtn_m_s2;
};

// It starts at time zero. Asking for states never changes the steps, and so never the answers.
class Motion {
public:
    Motion(std::shared_ptr<Forces> forces, States states, Tableau tableau,
           double relative_tolerance);
    Motion(const Motion&) = delete;  // the stepper refers to this one
    Motion& operator=(const Motion&) = delete;

    // Settle first, since the step in progress may run past its start.
    void add(const Push& push);
    // Go back under the pushes that act now. Call it first, or not at all.
    void rewind(double start_s);
    // A time before the last step or settling gives the states then.
    const States& states_at(double time_s);
    // Drop any step beyond this time. Gives the closest approach since zero, or the last settling.
    Approach settle(double time_s);

private:
    void rates_at(double time_s, const States& states, States& rates) const;
    void restart();
    void pass_to(double time_s);
    void interpolate(double time_s, States& states) const;

    std::shared_ptr<Forces> forces_;
    States states_, asked_;
    Stepper stepper_;
    std::vector<Push> pushes_, acting_;
    // The approaches have been watched up to `time_s_`, which is that of `states_`.
    double time_s_ = 0, next_change_s_ = 0;
    bool is_stepping_ = false;
    Approach closest_;
};

}  // namespace plant
