#include "kernels/drift_passes.hpp"

#include <algorithm>

#include "kernels/path_bounds.hpp"
#include "kernels/vector_code.hpp"

namespace fg {
namespace {

// Golden sections of two steps: they find a pass to a fraction of a second.
constexpr int kSections = 12;
constexpr double kGolden = 0.6180339887498949;
// Shares of a step's length, by which a pass may be closer than a node, and than a straight line.
constexpr float kReachPerStep = 0.6F, kCurvePerStep = 0.15F;
// Passes within this many steps of each other, from neighbouring stops, are the same pass.
constexpr double kSamePassSteps = 2.0;

// One drift's positions, by node, worked out as far as they are needed.
struct Window {
    explicit Window(std::size_t nodes) { axes.fill(std::vector<float>(nodes)); }

    void cover(const FreeMotion& motion, const DriftElements& drift, std::size_t first,
               std::size_t last) {
        // A little ahead, so that the next stretch seldom needs more.
        constexpr std::size_t kAhead = 3;
        if (last < end) return;
        first = std::max(first, end);
        end = std::min(last + 1 + kAhead, motion.nodes());
        motion.positions(drift, first, end, axes);
    }

    std::array<std::vector<float>, 3> axes;
    std::size_t end = 0;
};

// Along a straight line, the squared distance is a parabola in time.
float on_a_line_m(float before, float least, float after) {
    const float dip =
        (before - after) * (before - after) / (8.0F * (before - 2.0F * least + after));
    return std::sqrt(std::max(least - dip, 0.0F));
}

// The stops between two knots. At any one time, their drifts lie along a chord.
class Stretch {
public:
    Stretch(const FreeMotion& motion, const Knot& early, const Knot& late, const FlownTrack& other,
            double horizon_s)
        : motion_(motion),
          early_(early),
          late_(late),
          other_(other),
          horizon_s_(horizon_s),
          first_(motion.interval_at(early.time_s)),
          last_(motion.interval_at(late.time_s + horizon_s) + 1) {}

    // `b` is left holding the late end's positions, which are the next stretch's `a`.
    void add_passes(double within_m, Window& a, Window& b, std::vector<float>& squares,
                    std::vector<Pass>& found) const {
        const std::size_t count = last_ - first_ + 1;
        a.cover(motion_, early_.drift, first_, last_);
        b.cover(motion_, late_.drift, first_, last_);
        squares.resize(count);
        squared_distances(a, b, squares.data(), count);
        for (std::size_t at = 0; at < count; ++at) {
            const std::size_t before = at - (at > 0), after = at + (at + 1 < count);
            if (squares[at] > squares[after] || (at > 0 && squares[at] >= squares[before]))
                continue;
            const float step_m = std::max(moved_m(a, before, after), moved_m(b, before, after));
            const float least_m = after - before == 2
                                      ? on_a_line_m(squares[before], squares[at], squares[after]) -
                                            kCurvePerStep * step_m
                                      : std::sqrt(squares[at]) - kReachPerStep * step_m;
            if (least_m > within_m) continue;
            const Pass pass = closest_around(first_ + before, first_ + after);
            if (norm(pass.offset) < within_m) found.push_back(pass);
        }
    }

private:
    FG_VECTOR_CODE void squared_distances(const Window& a, const Window& b,
                                          float* __restrict squares, std::size_t count) const {
        const float *ax = &a.axes[0][first_], *ay = &a.axes[1][first_], *az = &a.axes[2][first_];
        const float *bx = &b.axes[0][first_], *by = &b.axes[1][first_], *bz = &b.axes[2][first_];
        const float *ox = &other_.axes[0][first_], *oy = &other_.axes[1][first_],
                    *oz = &other_.axes[2][first_];
        for (std::size_t at = 0; at < count; ++at) {
            const float x = ax[at] - ox[at], y = ay[at] - oy[at], z = az[at] - oz[at];
            const float u = bx[at] - ax[at], v = by[at] - ay[at], w = bz[at] - az[at];
            const float free = -(x * u + y * v + z * w) / (u * u + v * v + w * w + 1e-12F);
            // Clamped to [0, 1] without a branch, so that the loop is vectorised.
            const float bounded = 0.5F * (std::fabs(free) - std::fabs(free - 1.0F) + 1.0F);
            const float p = x + bounded * u, q = y + bounded * v, r = z + bounded * w;
            squares[at] = p * p + q * q + r * r;
        }
    }

    float moved_m(const Window& window, std::size_t from, std::size_t to) const {
        float sum = 0.0F;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const float *own = &window.axes[axis][first_], *others = &other_.axes[axis][first_];
            const float change = own[to] - own[from] - (others[to] - others[from]);
            sum += change * change;
        }
        return std::sqrt(sum) / static_cast<float>(to - from);
    }

    std::array<Cubic, 2> cubics(const Knot& knot, std::size_t from, std::size_t to) const {
        const auto relative = [&](std::size_t node) {
            return motion_.state(knot.drift, node) - other_.states[node];
        };
        const State middle = relative(from + 1);
        return {Cubic(relative(from), middle, motion_.step_s(from)),
                Cubic(middle, relative(to), motion_.step_s(to - 1))};
    }

    Pass closest_around(std::size_t from, std::size_t to) const {
        const double middle_s = motion_.time_s(from + 1);
        const double before_s = motion_.step_s(from), after_s = motion_.step_s(to - 1);
        const auto steps_to = [&](double time_s) {
            return 1.0 + (time_s - middle_s) / (time_s < middle_s ? before_s : after_s);
        };
        const auto early = cubics(early_, from, to), late = cubics(late_, from, to);
        const auto at = [](const std::array<Cubic, 2>& path, double steps) {
            return steps > 1.0 ? path[1].at(steps - 1.0) : path[0].at(steps);
        };
        const auto distance = [&](double steps) {
            return closest_on_chord(at(early, steps), at(late, steps)).distance;
        };
        double low = std::max(steps_to(early_.time_s), 0.0);
        double high = std::min(steps_to(late_.time_s + horizon_s_), double(to - from));
        double left = high - kGolden * (high - low), right = low + kGolden * (high - low);
        double at_left = distance(left), at_right = distance(right);
        for (int section = 0; section < kSections; ++section) {
            if (at_left < at_right) {
                high = right, right = left, at_right = at_left;
                at_left = distance(left = high - kGolden * (high - low));
            } else {
                low = left, left = right, at_left = at_right;
                at_right = distance(right = low + kGolden * (high - low));
            }
        }
        const double steps = 0.5 * (low + high);
        const double time_s = middle_s + (steps - 1.0) * (steps < 1.0 ? before_s : after_s);
        const Vec3 a = at(early, steps), b = at(late, steps);
        const double share = closest_on_chord(a, b).fraction;
        // In a coast all stops are alike. The earliest leaves the fewest burns to steer with.
        const double stop_s = early_.drift == late_.drift
                                  ? std::max(early_.time_s, time_s - horizon_s_)
                                  : early_.time_s + share * (late_.time_s - early_.time_s);
        return {stop_s, time_s, a + share * (b - a), at(early, steps + 1e-3) - a};
    }

    const FreeMotion& motion_;
    const Knot &early_, &late_;
    const FlownTrack& other_;
    double horizon_s_;
    std::size_t first_, last_;
};

}  // namespace

DriftElements drift_at(const DriftPath& path, double time_s) {
    const auto late = std::partition_point(path.begin(), path.end(),
                                           [&](const Knot& knot) { return knot.time_s <= time_s; });
    if (late == path.begin() || late == path.end()) return late[late == path.end() ? -1 : 0].drift;
    const double share = (time_s - late[-1].time_s) / (late->time_s - late[-1].time_s);
    DriftElements drift = late[-1].drift;
    for (std::size_t element = 0; element < kDriftElements; ++element) {
        drift[element] += share * (late->drift[element] - drift[element]);
    }
    return drift;
}

DriftPath relative_path(const DriftPath& first, const DriftPath& second) {
    DriftPath path(first.size() + second.size());
    std::merge(first.begin(), first.end(), second.begin(), second.end(), path.begin(),
               [](const Knot& a, const Knot& b) { return a.time_s < b.time_s; });
    const auto is_same_time = [](const Knot& a, const Knot& b) { return a.time_s == b.time_s; };
    path.erase(std::unique(path.begin(), path.end(), is_same_time), path.end());
    for (Knot& knot : path) {
        const DriftElements seen_from = drift_at(second, knot.time_s);
        knot.drift = drift_at(first, knot.time_s);
        for (std::size_t element = 0; element < kDriftElements; ++element) {
            knot.drift[element] -= seen_from[element];
        }
    }
    return path;
}

FlownTrack flown_track(const FreeMotion& motion, const DriftPath& path) {
    FlownTrack track;
    for (std::size_t node = 0; node < motion.nodes(); ++node) {
        const State state = motion.state(drift_at(path, motion.time_s(node)), node);
        track.states.push_back(state);
        track.axes[0].push_back(static_cast<float>(state.position.x));
        track.axes[1].push_back(static_cast<float>(state.position.y));
        track.axes[2].push_back(static_cast<float>(state.position.z));
    }
    return track;
}

std::vector<Pass> close_passes(const FreeMotion& motion, const DriftPath& path,
                               const FlownTrack& other, double horizon_s, double within_m) {
    Window a(motion.nodes()), b(motion.nodes());
    std::vector<float> squares;
    std::vector<Pass> all, minima;
    std::vector<std::size_t> starts{0, 0};  // of each stretch's passes, with an empty one each side
    for (std::size_t knot = 0; knot + 1 < path.size(); ++knot) {
        Stretch(motion, path[knot], path[knot + 1], other, horizon_s)
            .add_passes(within_m, a, b, squares, all);
        starts.push_back(all.size());
        std::swap(a, b);
        b.end = 0;
    }
    starts.push_back(all.size());
    for (std::size_t stretch = 1; stretch + 2 < starts.size(); ++stretch) {
        for (std::size_t at = starts[stretch]; at < starts[stretch + 1]; ++at) {
            const double step_s = motion.step_s(motion.interval_at(all[at].time_s));
            bool is_least = true;
            for (std::size_t rival = starts[stretch - 1]; rival < starts[stretch + 2]; ++rival) {
                const double apart_s = std::fabs(all[rival].time_s - all[at].time_s);
                // Of two that are equal to a millimetre, the earlier stands.
                const double lead_m = norm(all[at].offset) - norm(all[rival].offset);
                const bool wins = rival < at ? lead_m > -1e-3 : lead_m >= 1e-3;
                is_least = is_least && !(wins && apart_s < kSamePassSteps * step_s);
            }
            if (is_least) minima.push_back(all[at]);
        }
    }
    return minima;
}

}  // namespace fg
