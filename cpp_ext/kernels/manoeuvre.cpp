#include "kernels/manoeuvre.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace fg {

Manoeuvre::Manoeuvre(std::vector<State> states, std::vector<double> switch_times,
                     std::vector<Vec3> thrust, std::vector<double> drag, std::vector<Span> firings,
                     const RoeFrame& roe_frame)
    : initial_states(std::move(states)),
      switch_times_s(std::move(switch_times)),
      accelerations(std::move(thrust)),
      drag_m_s2(std::move(drag)),
      frame(roe_frame),
      firings_(std::move(firings)),
      burns_(firings_.empty() ? switch_times_s.size() / 2 : firings_.size() / (bodies() - 1)),
      arc_times_s_(switch_times_s) {
    if (has_common_timetable()) return;
    double free_s = 0.0;
    for (std::size_t at = 0; at < firings_.size(); ++at) {
        const auto [start_s, end_s] = firings_[at];
        if (at % burns_ == 0) free_s = switch_times_s.front();
        if (!(free_s <= start_s && start_s <= end_s && end_s <= switch_times_s.back())) {
            throw std::invalid_argument("firings must be in order, and within the switch times");
        }
        free_s = end_s;
        if (dot(accelerations[at], accelerations[at]) != 0.0) {
            arc_times_s_.insert(arc_times_s_.end(), {start_s, end_s});
        }
    }
    std::sort(arc_times_s_.begin(), arc_times_s_.end());
    arc_times_s_.erase(std::unique(arc_times_s_.begin(), arc_times_s_.end()), arc_times_s_.end());
    arc_times_s_.push_back(arc_times_s_.back());
}

Vec3 Manoeuvre::thrust(std::size_t body, std::size_t arc) const {
    const Vec3* own = accelerations.data() + (body - 1) * burns_;
    if (has_common_timetable()) return arc % 2 == 1 ? Vec3{} : own[arc / 2];
    const double time_s = arc_times_s_[arc];
    const Span *first = &firings_[(body - 1) * burns_], *last = first + burns_;
    const Span* firing =
        std::partition_point(first, last, [&](const Span& span) { return span.end_s <= time_s; });
    return firing != last && firing->start_s <= time_s ? own[firing - first] : Vec3{};
}

}  // namespace fg
