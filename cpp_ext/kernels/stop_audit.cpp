#include "kernels/stop_audit.hpp"

#include <array>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <queue>

#include "kernels/j2_flight.hpp"
#include "kernels/mean_orbit.hpp"
#include "kernels/path_bounds.hpp"

// A pair's relative position is a surface r(s, t), over the time s of the stop and the time t of
// the pass. While the thrust f is steady, r is within c |f| (s1 - s0)^2 / 8 of the chord between
// the drifts from s0 and from s1. Each step in t then gives a thin patch, whose distance from the
// origin is bounded from below. The span of stops with the lowest bound is halved until that
// bound is tight.

namespace fg {
namespace {

constexpr double kToleranceM = 0.01;
constexpr int kFineChords = 8;
// A bound is still a bound if the halving ends early.
constexpr int kMaxHalvings = 20000;
// Neighbouring spans share their ends, so drifts are kept, up to this many steps in all.
constexpr std::size_t kMaxKeptSteps = 500000;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

State state_on(const State& start, const State& end, double h, double since_s) {
    const Cubic path(start, end, h);
    return {path.at(since_s / h), (1.0 / h) * path.slope(since_s / h)};
}

// The planned flight, and on past its end, at every step. States are relative to the chief.
class Nominal {
public:
    Nominal(const Manoeuvre& manoeuvre, double end_s) : bodies_(manoeuvre.bodies()) {
        J2Flight flight(manoeuvre);
        std::vector<double> edges_s = manoeuvre.arc_times_s();
        edges_s.back() = std::max(edges_s.back(), end_s);
        record(flight, edges_s.front());
        for (std::size_t arc = 0; arc + 1 < edges_s.size(); ++arc) {
            for (double left_s = edges_s[arc + 1] - edges_s[arc]; left_s != 0.0;) {
                const double h = flight.next_step_s(left_s);
                flight.advance(arc, h);
                arcs.push_back(arc);
                left_s -= h;
                record(flight, edges_s[arc + 1] - left_s);
            }
        }
    }

    const State& at_node(std::size_t body, std::size_t node) const {
        return states_[node * bodies_ + body];
    }
    State at(std::size_t body, std::size_t step, double time_s) const {
        if (time_s == times_s[step]) return at_node(body, step);
        if (time_s == times_s[step + 1]) return at_node(body, step + 1);
        return state_on(at_node(body, step), at_node(body, step + 1),
                        times_s[step + 1] - times_s[step], time_s - times_s[step]);
    }
    std::size_t step_at(double time_s) const { return interval_in(times_s, time_s); }
    // No point of the body's path in a step is further than this from the step's start.
    double reach_m(std::size_t body, std::size_t step) const {
        return reaches_m_[step * bodies_ + body];
    }

    // The fastest of any body, over these steps.
    double pace(std::size_t first_step, std::size_t last_step) const {
        return *std::max_element(&paces_[first_step], &paces_[last_step + 1] + 1);
    }

    std::vector<double> times_s;
    std::vector<std::size_t> arcs;  // by step
    std::vector<State> chief;       // inertial
    double size = 0.0;              // the greatest angle of a deputy from the chief

private:
    void record(const J2Flight& flight, double time_s) {
        chief.push_back(flight.states()[0]);
        paces_.push_back(fastest_pace(flight.states()));
        for (std::size_t body = 0; body < bodies_; ++body) {
            const State end = flight.states()[body] - chief.back();
            size = std::max(size, norm(end.position) / norm(chief.back().position));
            if (!times_s.empty()) {
                const Cubic path(at_node(body, times_s.size() - 1), end, time_s - times_s.back());
                reaches_m_.push_back(1.01 * (norm(path.c1) + norm(path.c2) + norm(path.c3)));
            }
            states_.push_back(end);
        }
        times_s.push_back(time_s);
    }

    std::size_t bodies_;
    std::vector<State> states_;
    std::vector<double> reaches_m_, paces_;
};

// One deputy's flight if it stops, on the same steps, so that their errors cancel.
class Drift {
public:
    Drift(const Manoeuvre& manoeuvre, const Nominal& nominal, std::size_t body, double stop_s)
        : nominal_(&nominal),
          body_(body),
          stop_s_(stop_s),
          first_(nominal.step_at(stop_s)),
          alone_(last_of_thrust(manoeuvre, nominal, body, stop_s)),
          flight_(alone_) {
        flight_.advance(0, alone_.switch_times_s.back());
        states_.push_back(nominal.at(body, first_, stop_s));
    }
    Drift(const Drift&) = delete;

    // Gives the steps that it took.
    std::size_t extend(double until_s) {
        const std::vector<double>& times_s = nominal_->times_s;
        const std::size_t had = states_.size(), last = nominal_->step_at(until_s);
        for (std::size_t step = first_ + had - 1; step <= last; ++step) {
            flight_.advance(1, times_s[step + 1] - std::max(times_s[step], stop_s_));
            states_.push_back(flight_.states()[1] - flight_.states()[0]);
        }
        return states_.size() - had;
    }

    State at(std::size_t step, double time_s) const {
        if (time_s < stop_s_) return nominal_->at(body_, step, time_s);
        const double start_s = std::max(nominal_->times_s[step], stop_s_);
        const double end_s = nominal_->times_s[step + 1];
        if (step < first_) return states_[0];
        const State* ends = &states_[step - first_];
        if (time_s == start_s || time_s == end_s) return ends[time_s == end_s];
        if (step > first_) return state_on(ends[0], ends[1], end_s - start_s, time_s - start_s);
        // As an offset from the plan, so that a far deputy and its neighbour share one error.
        const State offset = ends[1] - nominal_->at_node(body_, step + 1);
        return nominal_->at(body_, step, time_s) +
               state_on({}, offset, end_s - start_s, time_s - start_s);
    }

private:
    static Manoeuvre last_of_thrust(const Manoeuvre& manoeuvre, const Nominal& nominal,
                                    std::size_t body, double stop_s) {
        const std::size_t step = nominal.step_at(stop_s);
        const State& chief = nominal.chief[step];
        const double burning_s = stop_s - nominal.times_s[step];
        return {{chief, chief + nominal.at_node(body, step)},
                {0.0, burning_s, burning_s},
                {manoeuvre.thrust(body, nominal.arcs[step])},
                {manoeuvre.drag_m_s2[body - 1]}};
    }

    const Nominal* nominal_;
    std::size_t body_;
    double stop_s_;
    std::size_t first_;
    Manoeuvre alone_;
    J2Flight flight_;
    std::vector<State> states_;  // at the stop, then at each later node
};

struct PatchApproach {
    double distance, across, along;  // the fractions of the span of stops, and of the step
};

// To the parallelogram `corner + across * wide + along * far`.
PatchApproach closest_on_parallelogram(Vec3 corner, Vec3 wide, Vec3 far) {
    const double ww = dot(wide, wide), wf = dot(wide, far), ff = dot(far, far);
    const double cw = dot(corner, wide), cf = dot(corner, far), area2 = ww * ff - wf * wf;
    if (area2 > 1e-12 * ww * ff) {
        const double across = (wf * cf - ff * cw) / area2, along = (wf * cw - ww * cf) / area2;
        if (across >= 0.0 && across <= 1.0 && along >= 0.0 && along <= 1.0) {
            return {norm(corner + across * wide + along * far), across, along};
        }
    }
    PatchApproach best{kInfinity, 0.0, 0.0};
    for (const double side : {0.0, 1.0}) {
        const Vec3 by_stop = corner + side * wide, by_time = corner + side * far;
        const ChordApproach a = closest_on_chord(by_stop, by_stop + far);
        const ChordApproach b = closest_on_chord(by_time, by_time + wide);
        if (!(a.distance >= best.distance)) best = {a.distance, side, a.fraction};
        if (b.distance < best.distance) best = {b.distance, b.fraction, side};
    }
    return best;
}

// Stops of one deputy, and of a partner if that is not 0, over which their thrust is steady.
struct Stops {
    std::size_t deputy, partner;
    Span span;
};

struct Bounded {
    Stops stops;
    StopAudit worst;
    double slack_m;  // how much halving the span could raise the bound
    bool operator<(const Bounded& other) const {
        return worst.min_separation_m > other.worst.min_separation_m;
    }
};

bool may_rise(const Bounded& found) {
    return found.slack_m > kToleranceM && found.worst.min_separation_m + 2.0 * found.slack_m > 0.0;
}

class StopSearch {
public:
    StopSearch(const Manoeuvre& manoeuvre, const StopCases& cases)
        : manoeuvre_(manoeuvre),
          cases_(cases),
          last_stop_s_(std::min(cases.last_stop_s, manoeuvre.switch_times_s.back())),
          nominal_(manoeuvre, last_stop_s_ + cases.horizon_s),
          orbit_(elements_from_state(manoeuvre.initial_states[0])) {}

    StopAudit run() {
        for (std::size_t deputy = 1; deputy < manoeuvre_.bodies(); ++deputy) {
            if (cases_.is_passive[deputy]) continue;
            for (std::size_t partner = 0; partner < (cases_.all_stop ? deputy : 1); ++partner) {
                if (partner == 0 || !cases_.is_passive[partner]) cover(deputy, partner);
            }
        }
        if (queue_.empty()) return {cases_.enough_m, 1, 0, false, 0.0, 0.0};
        for (int halving = 0; halving < kMaxHalvings && may_rise(queue_.top()); ++halving) {
            const auto [deputy, partner, span] = queue_.top().stops;
            queue_.pop();
            const double middle_s = 0.5 * (span.start_s + span.end_s);
            examine({deputy, partner, {span.start_s, middle_s}});
            examine({deputy, partner, {middle_s, span.end_s}});
        }
        return queue_.top().worst;
    }

private:
    using Edge = std::array<State, 2>;  // a drift, at the start and end of a step

    // What the stops at the two ends of a span lead to.
    struct Ends {
        std::shared_ptr<const Drift> early, late;
    };

    // The f above. The same thrust does not do quite the same to two deputies that are apart.
    double force(const Stops& stops, std::size_t step) const {
        const Vec3 own = manoeuvre_.thrust(stops.deputy, nominal_.arcs[step]);
        if (stops.partner == 0) return norm(own);
        const Vec3 partners = manoeuvre_.thrust(stops.partner, nominal_.arcs[step]);
        const State gap =
            nominal_.at_node(stops.deputy, step) - nominal_.at_node(stops.partner, step);
        const double apart_m = norm(gap.position) + norm(gap.velocity) / orbit_.mean_motion;
        const double unlike = std::min(5.0 * apart_m / (orbit_.a * (1.0 - orbit_.e)), 2.0);
        return norm(own - partners) + unlike * std::min(norm(own), norm(partners));
    }

    // The c above.
    double curvature(const Stops& stops, std::size_t step, double horizon_s) const {
        const double pace = nominal_.pace(step, nominal_.step_at(stops.span.end_s)), e = orbit_.e;
        // A drift follows the orbit's curve, which adds a term in the thrust's square.
        const std::size_t arc = nominal_.arcs[step];
        const double push = norm(manoeuvre_.thrust(stops.deputy, arc)) +
                            (stops.partner ? norm(manoeuvre_.thrust(stops.partner, arc)) : 0.0);
        const double drift_s = horizon_s * (1.0 + e) / (1.0 - e);
        // J2 and the formation's size vary a deputy's speed as a little eccentricity would.
        return stop_curvature(e, 0.003 + nominal_.size, orbit_.mean_motion, pace, horizon_s) +
               10.0 * push * drift_s * drift_s / (orbit_.a * (1.0 - e));
    }

    void cover(std::size_t deputy, std::size_t partner) {
        Stops stops{deputy, partner, {nominal_.times_s[0], last_stop_s_}};
        for (std::size_t step = 1; nominal_.times_s[step] < last_stop_s_; ++step) {
            const std::size_t before = nominal_.arcs[step - 1], after = nominal_.arcs[step];
            const auto switches = [&](std::size_t body) {
                return body && norm(manoeuvre_.thrust(body, before) -
                                    manoeuvre_.thrust(body, after)) != 0.0;
            };
            if (before == after || !(switches(deputy) || switches(partner))) continue;
            examine({deputy, partner, {stops.span.start_s, nominal_.times_s[step]}});
            stops.span.start_s = nominal_.times_s[step];
        }
        examine(stops);
    }

    std::shared_ptr<const Drift> drift_of(std::size_t body, double stop_s, double until_s) {
        if (kept_steps_ > kMaxKeptSteps) {
            drifts_.clear();
            kept_steps_ = 0;
        }
        std::shared_ptr<Drift>& drift = drifts_[{body, stop_s}];
        if (!drift) drift = std::make_shared<Drift>(manoeuvre_, nominal_, body, stop_s);
        kept_steps_ += drift->extend(until_s);
        return drift;
    }

    Ends ends_of(std::size_t body, Span span) {
        const double until_s = span.end_s + cases_.horizon_s;
        return {drift_of(body, span.start_s, until_s), drift_of(body, span.end_s, until_s)};
    }

    void examine(const Stops& stops) {
        const auto [start_s, end_s] = stops.span;
        const double until_s = end_s + cases_.horizon_s;
        const Ends own = ends_of(stops.deputy, stops.span);
        std::optional<Ends> partners;
        if (stops.partner) partners = ends_of(stops.partner, stops.span);
        const std::size_t first = nominal_.step_at(start_s);
        sag_m_ = curvature(stops, first, until_s - start_s) * force(stops, first) *
                 (end_s - start_s) * (end_s - start_s) / 8.0;
        found_ = {stops, {ceiling_m_, stops.deputy, stops.partner, false, start_s, start_s}, 0.0};
        std::size_t step = first;
        for (double time_s = start_s; time_s < until_s;) {
            step += nominal_.times_s[step + 1] <= time_s;
            const double next_s =
                std::min(nominal_.times_s[step + 1], time_s < end_s ? end_s : until_s);
            cover_step(own, partners, step, {time_s, next_s});
            time_s = next_s;
        }
        queue_.push(found_);
        // The worst case is about this close or closer, so no bound need be found above it.
        ceiling_m_ = std::min(ceiling_m_,
                              found_.worst.min_separation_m + 2.0 * found_.slack_m + kToleranceM);
    }

    // No point of the patch is further than this from the chord at its start.
    double reach_m(const Edge& early, const Edge& late, Span times) const {
        const auto speed2 = [](const State& state) { return dot(state.velocity, state.velocity); };
        const double fastest2 =
            std::max({speed2(early[0]), speed2(early[1]), speed2(late[0]), speed2(late[1])});
        return sag_m_ + 1.5 * (times.end_s - times.start_s) * std::sqrt(fastest2);
    }

    void cover_step(const Ends& own, const std::optional<Ends>& partners, std::size_t step,
                    Span times) {
        const auto edge = [&](const Drift& drift) {
            return std::array{drift.at(step, times.start_s), drift.at(step, times.end_s)};
        };
        const auto early = edge(*own.early), late = edge(*own.late);
        if (partners) {
            const auto a = edge(*partners->early), b = edge(*partners->late);
            const Edge first{early[0] - a[0], early[1] - a[1]},
                last{late[0] - b[0], late[1] - b[1]};
            const double gap_m = closest_on_chord(first[0].position, last[0].position).distance;
            if (!(gap_m > found_.worst.min_separation_m + reach_m(first, last, times))) {
                cover_patch(first, last, found_.stops.partner, step, times);
            }
            return;
        }
        const double own_reach_m = reach_m(early, late, times);
        for (std::size_t other = 0; other < (cases_.others_fly_on ? manoeuvre_.bodies() : 1);
             ++other) {
            const Vec3 there = nominal_.at_node(other, step).position;
            const double gap_m =
                closest_on_chord(early[0].position - there, late[0].position - there).distance;
            const double clear_m =
                found_.worst.min_separation_m + own_reach_m + nominal_.reach_m(other, step);
            if (other == found_.stops.deputy || gap_m > clear_m) continue;
            const State a = nominal_.at(other, step, times.start_s),
                        b = nominal_.at(other, step, times.end_s);
            cover_patch({early[0] - a, early[1] - b}, {late[0] - a, late[1] - b}, other, step,
                        times);
        }
    }

    void cover_patch(const Edge& early, const Edge& late, std::size_t other, std::size_t step,
                     Span times) {
        const double h = times.end_s - times.start_s, w = nominal_.pace(step, step);
        const double whole_s = nominal_.times_s[step + 1] - nominal_.times_s[step];
        const std::size_t arc = nominal_.arcs[step];
        const double push =
            norm(manoeuvre_.push(found_.stops.deputy, arc)) + norm(manoeuvre_.push(other, arc));
        // Twice, as an end of the patch may itself have been interpolated.
        const double error_m =
            2.0 * std::max(interpolation_error(early[0], early[1], push, w, whole_s),
                           interpolation_error(late[0], late[1], push, w, whole_s));
        const Cubic first(early[0], early[1], h), last(late[0], late[1], h);
        const double bend_m = std::max(sag_of(first), sag_of(last));
        for (const int chords : {1, kFineChords}) {
            for (int chord = 0; chord < chords; ++chord) {
                const double from = chord / double(chords), to = (chord + 1) / double(chords);
                const Vec3 a = first.at(from), b = first.at(to), c = last.at(from), d = last.at(to);
                const Vec3 twist = (d - c) - (b - a), wide = 0.5 * ((c - a) + (d - b));
                const PatchApproach near =
                    closest_on_parallelogram(a - 0.25 * twist, wide, 0.5 * ((b - a) + (d - c)));
                const double slack_m = sag_m_ + 0.25 * norm(twist);
                const double bound_m =
                    near.distance - slack_m - bend_m / (chords * chords) - error_m;
                if (bound_m >= found_.worst.min_separation_m) {
                    if (chords == 1) return;
                } else if (chords > 1) {
                    const double time_s = times.start_s + h * (from + near.along / chords);
                    record(bound_m, slack_m, other, near.across, time_s, norm(b - a) * chords / h);
                }
            }
        }
    }

    void record(double bound_m, double slack_m, std::size_t other, double across, double time_s,
                double speed_m_s) {
        const auto [start_s, end_s] = found_.stops.span;
        double stop_s = std::min(start_s + across * (end_s - start_s), time_s);
        const double overdue_s = std::max(time_s - cases_.horizon_s - stop_s, 0.0);
        // In a coast every stop gives the same drift. In a burn, this pass may be past the horizon.
        if (sag_m_ > 0.0) slack_m += overdue_s > 0.0 ? 2.0 * speed_m_s * (end_s - start_s) : 0.0;
        stop_s = sag_m_ > 0.0 ? stop_s : std::max(start_s, time_s - cases_.horizon_s);
        found_.worst = {bound_m, found_.stops.deputy, other, found_.stops.partner != 0, stop_s,
                        time_s};
        found_.slack_m = slack_m;
        if (std::isnan(bound_m)) {  // it counts as contact
            found_.worst.min_separation_m = -kInfinity;
            found_.slack_m = 0.0;
        }
    }

    const Manoeuvre& manoeuvre_;
    StopCases cases_;
    double last_stop_s_;
    Nominal nominal_;
    MeanOrbit orbit_;
    std::priority_queue<Bounded> queue_;
    double ceiling_m_ = cases_.enough_m;
    std::map<std::pair<std::size_t, double>, std::shared_ptr<Drift>> drifts_;
    std::size_t kept_steps_ = 0;
    // Of the span being examined.
    Bounded found_{};
    double sag_m_ = 0.0;
};

}  // namespace

// Hill's equations give at most 7. With eccentricity, the effect of thrust changes at the pace of
// the stop; and so does the drift that it starts, which grows with the horizon.
double stop_curvature(double e, double spread, double mean_motion, double pace, double horizon_s) {
    const double quickness = std::max(pace / mean_motion, 1.0), at_perigee = 1.0 / (1.0 - e);
    return 8.0 * (1.0 + 5.0 * spread) * quickness * at_perigee +
           3.5 * (e + 2.0 * spread) * at_perigee * pace * horizon_s;
}

StopAudit audit_stops(const Manoeuvre& manoeuvre, const StopCases& cases) {
    StopAudit audit = StopSearch(manoeuvre, cases).run();
    audit.min_separation_m = std::max(audit.min_separation_m, 0.0);
    return audit;
}

}  // namespace fg
