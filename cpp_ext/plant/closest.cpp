#include "closest.hpp"

namespace plant {
namespace {

// A pair's distance has no time to turn twice between samples, however fast the pass.
constexpr double kSampleS = 10;
// These leave 10 ns of a sample's span, or 0.1 mm at 10 km/s.
constexpr int kHalvings = 30;

bool is_closing(const State& gap) { return dot(gap.position, gap.velocity) < 0; }

// The pair is closing at the start, and not at the end.
Approach turning_point(const Stepper& stepper, std::size_t body, std::size_t other, double start_s,
                       double end_s) {
    State gap;
    double middle_s = start_s;
    for (int halving = 0; halving < kHalvings; ++halving) {
        middle_s = (start_s + end_s) / 2;
        gap = stepper.state_at(middle_s, other) - stepper.state_at(middle_s, body);
        (is_closing(gap) ? start_s : end_s) = middle_s;
    }
    return {length(gap.position), middle_s, body, other};
}

}  // namespace

Approach closer_approach(Approach closest, const Stepper& stepper, std::size_t bodies,
                         double start_s, double end_s) {
    const int spans = static_cast<int>((end_s - start_s) / kSampleS) + 1;
    States before(bodies), now(bodies);
    double before_s = start_s;
    for (int sample = 0; sample <= spans; ++sample) {
        const double now_s = sample == spans ? end_s : start_s + (end_s - start_s) * sample / spans;
        for (std::size_t other = 0; other < bodies; ++other) {
            now[other] = stepper.state_at(now_s, other);
            for (std::size_t body = 0; body < other; ++body) {
                const State gap = now[other] - now[body];
                const Approach found = is_closing(before[other] - before[body]) && !is_closing(gap)
                                           ? turning_point(stepper, body, other, before_s, now_s)
                                           : Approach{length(gap.position), now_s, body, other};
                if (found.distance_m < closest.distance_m) closest = found;
            }
        }
        before.swap(now);
        before_s = now_s;
    }
    return closest;
}

}  // namespace plant
