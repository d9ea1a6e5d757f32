#include "kernels/tracks.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/earth.hpp"
#include "kernels/path_bounds.hpp"
#include "kernels/vector_code.hpp"

namespace fg {
namespace {

// Cubics between these many nodes to a revolution are good to three millionths of the relative
// e and i vectors. Half as many will do while that leaves the error under a tenth of the margin.
constexpr double kNodesPerRevolution = 48.0, kCoarseError = 5e-5;
// Near a circular orbit and within this of the chief, half of the verifier's steps are good to a
// few centimetres.
constexpr double kCoarseWithinM = 3000.0, kCoarseEccentricity = 0.02;
// The screen's grain is a share of the aim, unless a larger formation would outrun its 16 bits.
constexpr double kGrainsInAim = 32.0, kGrainsInExtent = 2048.0;
constexpr int kRootSteps = 20, kPieces = 8;

bool is_closing(const State& relative) { return dot(relative.position, relative.velocity) < 0.0; }

// The fraction of an interval at which the distance stops falling; or NaN, if it does not. Under
// strong thrust, a pair may part, close and part again within one interval.
double minimum_fraction(const Cubic& path) {
    const auto rate = [&](double s) { return dot(path.at(s), path.slope(s)); };
    double low = 0.0, high = 1.0, early = rate(low), late = rate(high);
    for (int piece = 1; !(early < 0.0 && late >= 0.0); ++piece) {
        if (piece > kPieces) return std::nan("");
        low = (piece - 1.0) / kPieces, high = double(piece) / kPieces;
        early = rate(low), late = rate(high);
    }
    double s = low + (high - low) * early / (early - late);
    for (int step = 0; step < kRootSteps; ++step) {
        const Vec3 position = path.at(s), slope = path.slope(s);
        const double closing = dot(position, slope);
        (closing < 0.0 ? low : high) = s;
        const double newton = s - closing / (dot(slope, slope) + dot(position, path.bend(s)));
        const double next = newton >= low && newton <= high ? newton : 0.5 * (low + high);
        if (std::fabs(next - s) < 1e-3 && next == newton) return next;
        s = next;
    }
    return s;
}

}  // namespace

Tracks::Tracks(const DeputyModels& models, Manoeuvre manoeuvre, const Spacing& spacing,
               std::vector<double> uncertainty_m, const Roe& extent)
    : models_(models),
      manoeuvre_(std::move(manoeuvre)),
      spacing_(spacing),
      uncertainty_m_(std::move(uncertainty_m)),
      bulges_m_(manoeuvre_.bodies()),
      revisions_(manoeuvre_.bodies()) {
    const double most_m = *std::max_element(uncertainty_m_.begin(), uncertainty_m_.end());
    widest_aim_m_ = spacing_.keep_out_m + std::max(spacing_.margin_m, std::hypot(most_m, most_m));
    is_uncertain_ = most_m > 0.0;
    const double extent_m = *std::max_element(extent.begin(), extent.end());
    grain_m_ = std::max({widest_aim_m_ / kGrainsInAim, extent_m / kGrainsInExtent, 0.1});
    const double swing_m = *std::max_element(extent.begin() + 2, extent.end());
    nodes_per_revolution_ = kNodesPerRevolution;
    if (kCoarseError * swing_m < 0.1 * spacing_.margin_m) nodes_per_revolution_ /= 2.0;
    // A little under, so that a pace that is not quite the mean orbit's adds no step to a node's.
    steps_per_revolution_ = 0.98 * J2Flight::kStepsPerRevolution;
    if (std::max({extent[0], extent[1], swing_m}) < kCoarseWithinM &&
        models_.of(0).chief().e < kCoarseEccentricity) {
        steps_per_revolution_ /= 2.0;
    }
}

void Tracks::watch_stops(std::shared_ptr<const FreeMotion> motion, const PassiveSpacing& spacing,
                         std::vector<bool> can_thrust) {
    stops_.emplace(std::move(motion), models_, manoeuvre_, spacing, std::move(can_thrust));
    if (has_flown()) stops_->fly(manoeuvre_, manoeuvre_.accelerations);
    revisions_.assign(revisions_.size(), ++revision_);
}

void Tracks::place_nodes(const std::vector<double>& arc_times_s) {
    const MeanOrbit& chief = models_.of(0).chief();
    arc_times_s_ = arc_times_s;
    times_s_ = {arc_times_s.front()};
    arcs_.clear();
    for (std::size_t arc = 0; arc + 1 < arc_times_s.size(); ++arc) {
        if (!(arc_times_s[arc + 1] > arc_times_s[arc])) continue;
        chief.add_paced_times(arc_times_s[arc], arc_times_s[arc + 1],
                              kTwoPi / nodes_per_revolution_, times_s_);
        arcs_.resize(nodes() - 1, arc);
    }
    maps_.resize(models_.distinct.size());
    integrals_.resize(maps_.size());
    for (std::size_t model = 0; model < maps_.size(); ++model) {
        const LinearModel& linear = models_.distinct[model];
        maps_[model].resize(nodes());
        std::vector<PerElement>& integrals = integrals_[model];
        integrals.assign(nodes(), PerElement{});
        for (std::size_t node = 0; node < nodes(); ++node) {
            if (node > 0) {
                integrals[node] =
                    integrals[node - 1] + linear.burn_effect(times_s_[node - 1], times_s_[node]);
            }
            const std::array<State, 6> map = linear.state_map(times_s_[node]);
            for (std::size_t element = 0; element < 6; ++element) {
                const auto [p, v] = map[element];
                maps_[model][node].per_epoch_element[element] =
                    Octet{float(p.x), float(p.y), float(p.z), float(v.x), float(v.y), float(v.z)};
            }
        }
    }
    if (slots_.empty()) place_slots();
    if (manoeuvre_.has_common_timetable()) add_thrust_maps();
    states_.assign(manoeuvre_.bodies() * nodes(), {});
    screen_ = DipScreen(manoeuvre_.bodies(), nodes(), grain_m_);
}

PerElement Tracks::thrust_integral(std::size_t model, double time_s) const {
    const std::size_t node = time_s < times_s_.back() ? interval_in(times_s_, time_s) : nodes() - 1;
    return integrals_[model][node] + models_.distinct[model].burn_effect(times_s_[node], time_s);
}

void Tracks::place_slots() {
    slots_.resize(std::max(maps_.size(), manoeuvre_.bodies() - 1));
    for (std::size_t body = 1; body < manoeuvre_.bodies(); ++body) {
        std::vector<Slot>& slots = slots_[timetable_of(body)];
        const std::size_t model = models_.index[body - 1];
        for (std::size_t burn = slots.size(); burn < manoeuvre_.burns(); ++burn) {
            const Span span = manoeuvre_.span(body, burn);
            const PerElement at_start = thrust_integral(model, span.start_s);
            slots.push_back({span, at_start, thrust_integral(model, span.end_s) - at_start});
        }
    }
}

void Tracks::add_thrust_maps() {
    for (std::size_t model = 0; model < maps_.size(); ++model) {
        auto slot = slots_[model].begin();
        for (std::size_t node = 0; node < nodes(); ++node) {
            while (slot != slots_[model].end() && slot->span.end_s <= times_s_[node]) ++slot;
            if (slot == slots_[model].end()) break;
            const PerElement so_far = integrals_[model][node] - slot->integral_at_start;
            Maps& maps = maps_[model][node];
            for (Octet& axis : maps.per_thrust) axis = Octet{};
            for (std::size_t element = 0; element < 6; ++element) {
                maps.per_thrust[0] += float(so_far[element].x) * maps.per_epoch_element[element];
                maps.per_thrust[1] += float(so_far[element].y) * maps.per_epoch_element[element];
                maps.per_thrust[2] += float(so_far[element].z) * maps.per_epoch_element[element];
            }
        }
    }
}

inline void Tracks::store(std::size_t body, std::size_t node, const State& state) {
    states_[body * nodes() + node] = state;
    screen_.store(body, node, state);
}

std::vector<Roe> Tracks::fly(const Manoeuvre& flown) {
    if (flown.arc_times_s() != arc_times_s_) place_nodes(flown.arc_times_s());
    J2Flight flight(flown, steps_per_revolution_);
    const std::size_t bodies = manoeuvre_.bodies();
    for (std::size_t node = 0; node < nodes(); ++node) {
        if (node > 0) flight.advance(arcs_[node - 1], times_s_[node] - times_s_[node - 1]);
        const RotatingFrame frame(flight.states()[0]);
        for (std::size_t body = 1; body < bodies; ++body) {
            store(body, node, frame.relative(flight.states()[body]));
        }
    }
    if (stops_) stops_->fly(flown, manoeuvre_.accelerations);
    for (std::size_t body = 1; body < bodies; ++body) measure_bulge(body);
    revisions_.assign(bodies, ++revision_);
    std::vector<Roe> final_roe(bodies - 1);
    flown.frame.mean_formation(flight.states().data(), bodies, final_roe.data());
    return final_roe;
}

std::vector<Vec3> Tracks::thrust(std::size_t body) const {
    const Vec3* held = &manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns()];
    return {held, held + manoeuvre_.burns()};
}

FG_VECTOR_CODE void Tracks::shift(std::size_t body, const Vec3* change) {
    const Slot *slot = slots_of(body), *end = slot + manoeuvre_.burns();
    const std::size_t model = models_.index[body - 1];
    const bool has_thrust_maps = manoeuvre_.has_common_timetable();
    Roe finished{};  // what the burns so far have added to the epoch elements
    float weights[6]{};
    for (std::size_t node = 0; node < nodes(); ++node) {
        for (; slot != end && slot->span.end_s <= times_s_[node]; ++slot, ++change) {
            for (std::size_t k = 0; k < 6; ++k) {
                weights[k] = static_cast<float>(finished[k] += dot(slot->effect[k], *change));
            }
        }
        const Maps& maps = maps_[model][node];
        Octet moved{};
        for (std::size_t k = 0; k < 6; ++k) moved += weights[k] * maps.per_epoch_element[k];
        const bool is_burning = slot != end && slot->span.start_s < times_s_[node];
        if (is_burning && has_thrust_maps) {
            moved += float(change->x) * maps.per_thrust[0] + float(change->y) * maps.per_thrust[1] +
                     float(change->z) * maps.per_thrust[2];
        } else if (is_burning) {
            for (std::size_t k = 0; k < 6; ++k) {
                const Vec3 so_far = integrals_[model][node][k] - slot->integral_at_start[k];
                moved += float(dot(so_far, *change)) * maps.per_epoch_element[k];
            }
        }
        const State by{{moved[0], moved[1], moved[2]}, {moved[3], moved[4], moved[5]}};
        store(body, node, states_[body * nodes() + node] + by);
    }
}

void Tracks::measure_bulge(std::size_t body) {
    const double step_s = kTwoPi / models_.of(0).chief().mean_motion / nodes_per_revolution_;
    const Vec3* thrust = &manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns()];
    double most_m2 = 0.0;
    for (std::size_t burn = 0; burn < manoeuvre_.burns(); ++burn) {
        const Span span = slots_of(body)[burn].span;
        const double h = std::min(span.end_s - span.start_s, step_s), per_thrust = h * h / 8.0;
        most_m2 = std::max(most_m2, per_thrust * per_thrust * dot(thrust[burn], thrust[burn]));
    }
    bulges_m_[body] = std::sqrt(most_m2);
}

void Tracks::set_thrust(std::size_t body, const Vec3* accelerations) {
    Vec3* held = &manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns()];
    std::vector<Vec3> change(manoeuvre_.burns());
    bool is_same = true;
    for (std::size_t burn = 0; burn < change.size(); ++burn) {
        change[burn] = accelerations[burn] - held[burn];
        is_same = is_same && dot(change[burn], change[burn]) == 0.0;
    }
    if (is_same) return;
    shift(body, change.data());
    std::copy_n(accelerations, change.size(), held);
    measure_bulge(body);
    if (stops_) stops_->set_thrust(body, accelerations);
    revisions_[body] = ++revision_;
}

Cubic Tracks::relative_path(std::size_t body, std::size_t other, std::size_t interval) const {
    return {relative(body, other, interval), relative(body, other, interval + 1),
            times_s_[interval + 1] - times_s_[interval]};
}

double Tracks::uncertainty(std::size_t body, double time_s) const {
    if (body == 0) return 0.0;
    const std::vector<double>& times = manoeuvre_.switch_times_s;
    const auto after = std::upper_bound(times.begin() + 1, times.end() - 1, time_s);
    const double* at_end = &uncertainty_m_[(body - 1) * times.size()] + (after - times.begin());
    const double left = (*after - time_s) / std::max(*after - after[-1], 1e-9);
    return at_end[0] + left * (at_end[-1] - at_end[0]);
}

double Tracks::aim(std::size_t body, std::size_t other, double time_s) const {
    const double pair_m =
        is_uncertain_ ? std::hypot(uncertainty(body, time_s), uncertainty(other, time_s)) : 0.0;
    double aim_m = spacing_.keep_out_m + std::max(spacing_.margin_m, pair_m);
    if (time_s < times_s_.front() + spacing_.start_grace_s) {
        aim_m = std::min(aim_m, norm(relative(body, other, 0).position));
    }
    if (time_s > times_s_.back() - spacing_.end_grace_s) {
        aim_m = std::min(aim_m, norm(relative(body, other, nodes() - 1).position));
    }
    return std::max(aim_m, spacing_.keep_out_m);
}

Encounter Tracks::encounter(std::size_t body, std::size_t other, double time_s, Vec3 offset,
                            Vec3 motion) const {
    const double aim_m = aim(body, other, time_s);
    const Vec3 away = direction_away(offset, motion, aim_m, body > other);
    return {time_s,
            static_cast<std::int64_t>(other),
            norm(offset),
            aim_m,
            spacing_.keep_out_m,
            {away.x, away.y, away.z},
            kNever,
            kNever};
}

void Tracks::add_close_approaches(std::size_t body, std::size_t other, double within_m,
                                  double within_passive_aims, std::vector<Encounter>& found) const {
    thread_local std::vector<std::size_t> intervals;
    intervals.clear();
    screen_.find_dips(body, other, within_m + bulges_m_[body] + bulges_m_[other], intervals);
    for (const std::size_t interval : intervals) {
        const Cubic path = relative_path(body, other, interval);
        if (closest_on_chord(path.c0, path.at(1.0)).distance - sag_of(path) > within_m) continue;
        const double fraction = minimum_fraction(path), start_s = times_s_[interval];
        if (!(norm(path.at(fraction)) < within_m)) continue;
        const double time_s = start_s + fraction * (times_s_[interval + 1] - start_s);
        found.push_back(encounter(body, other, time_s, path.at(fraction), path.slope(fraction)));
    }
    const State last = relative(body, other, nodes() - 1);
    if (spacing_.end_grace_s == 0.0 && is_closing(last) && norm(last.position) < within_m) {
        found.push_back(encounter(body, other, times_s_.back(), last.position, last.velocity));
    }
    if (stops_) stops_->add_close_approaches(body, other, within_passive_aims, found);
}

double Tracks::cut(std::size_t body, const Encounter& at, Vec3* row) const {
    double bound = at.aim_m;
    if (stops_ && at.is_after_stop()) {
        bound -= stops_->gradient(body, at, row);
    } else {
        std::vector<std::size_t> burns(manoeuvre_.burns());
        std::iota(burns.begin(), burns.end(), 0);
        cut_row(body, at, burns, row);
        const std::size_t interval = interval_in(times_s_, at.time_s);
        const double start_s = times_s_[interval];
        const Vec3 offset = relative_path(body, static_cast<std::size_t>(at.other), interval)
                                .at((at.time_s - start_s) / (times_s_[interval + 1] - start_s));
        bound -= dot({at.direction[0], at.direction[1], at.direction[2]}, offset);
    }
    for (std::size_t burn = 0; burn < manoeuvre_.burns(); ++burn) {
        bound += dot(row[burn], manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns() + burn]);
    }
    return bound;
}

void Tracks::cut_row(std::size_t body, const Encounter& at, const std::vector<std::size_t>& burns,
                     Vec3* row) const {
    if (stops_ && at.is_after_stop()) {
        stops_->gradient(body, at, row);
        return;
    }
    const Vec3 away{at.direction[0], at.direction[1], at.direction[2]};
    const LinearModel& model = models_.of(body - 1);
    const std::array<State, 6> state_map = model.state_map(at.time_s);
    Roe weights;
    for (std::size_t element = 0; element < 6; ++element) {
        weights[element] = dot(away, state_map[element].position);
    }
    const Slot* slots = slots_of(body);
    for (const std::size_t burn : burns) {
        if (slots[burn].span.end_s <= at.time_s) {
            row[burn] = combine(slots[burn].effect, weights);
        } else if (slots[burn].span.start_s < at.time_s) {
            row[burn] = combine(model.burn_effect(slots[burn].span.start_s, at.time_s), weights);
        } else {
            row[burn] = {};
        }
    }
}

}  // namespace fg
