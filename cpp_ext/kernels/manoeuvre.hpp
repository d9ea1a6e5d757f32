// What a formation flies: where it starts, and when and how each deputy is pushed.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/roe_frame.hpp"

namespace fg {

struct Span {
    double start_s, end_s;
};

class Manoeuvre {
public:
    // Without `firings`, everyone burns from each even switch time to the next. With them, each
    // deputy has its own timetable, in order, within the switch times' span.
    Manoeuvre(std::vector<State> states, std::vector<double> switch_times, std::vector<Vec3> thrust,
              std::vector<double> drag, std::vector<Span> firings = {},
              const RoeFrame& roe_frame = {});

    std::vector<State> initial_states;  // inertial; the chief first
    std::vector<double> switch_times_s;
    std::vector<Vec3> accelerations;  // [deputy][burn], in the chief's RTN frame
    std::vector<double> drag_m_s2;    // [deputy]: steady, transversal, and relative to the chief
    RoeFrame frame;                   // in which its ROE are reported

    std::size_t bodies() const { return initial_states.size(); }
    std::size_t burns() const { return burns_; }
    bool has_common_timetable() const { return firings_.empty(); }
    Span span(std::size_t body, std::size_t burn) const {
        if (has_common_timetable()) return {switch_times_s[2 * burn], switch_times_s[2 * burn + 1]};
        return firings_[(body - 1) * burns_ + burn];
    }

    // The switch times, and any others at which a thruster switches. The last arc is a coast.
    const std::vector<double>& arc_times_s() const { return arc_times_s_; }
    // In the arc that begins at one of those times. The chief feels neither thrust nor drag.
    Vec3 thrust(std::size_t body, std::size_t arc) const;
    Vec3 push(std::size_t body, std::size_t arc) const {
        return body == 0 ? Vec3{} : thrust(body, arc) + Vec3{0.0, drag_m_s2[body - 1], 0.0};
    }

private:
    std::vector<Span> firings_;  // [deputy][burn]
    std::size_t burns_;
    std::vector<double> arc_times_s_;
};

}  // namespace fg
