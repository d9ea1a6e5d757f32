#include "kernels/tracks.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "kernels/earth.hpp"
#include "kernels/vector_code.hpp"

namespace fg {
namespace {

// Cubics between these many nodes to a revolution are good to a millionth of the formation's size.
// Half as many, with half as many steps of the flight, are good to a centimetre in a kilometre:
// enough if the margin and the final miss are larger shares of the size than this.
constexpr double kNodesPerRevolution = 48.0, kStepsPerNode = 2.0;
constexpr double kCoarseShare = 3e-4, kCoarseSizeM = 3000.0;
// Half a step either way from the midpoint, and a little for the curve.
constexpr double kReachPerStep = 0.55;
constexpr int kRootSteps = 30;

bool is_closing(const State& relative) { return dot(relative.position, relative.velocity) < 0.0; }

// The fraction of an interval at which the distance stops falling, given that it does.
double minimum_fraction(const Cubic& path) {
    double low = 0.0, high = 1.0, s = 0.5;
    for (int step = 0; step < kRootSteps; ++step) {
        const Vec3 position = path.at(s), slope = path.slope(s);
        const double closing = dot(position, slope);
        (closing < 0.0 ? low : high) = s;
        const double newton = s - closing / (dot(slope, slope) + dot(position, path.bend(s)));
        const double next = newton >= low && newton <= high ? newton : 0.5 * (low + high);
        if (std::fabs(next - s) < 1e-5) return next;
        s = next;
    }
    return s;
}

}  // namespace

Tracks::Tracks(const DeputyModels& models, Manoeuvre manoeuvre, const Spacing& spacing,
               std::vector<double> uncertainty_m, double size_m)
    : models_(models),
      manoeuvre_(std::move(manoeuvre)),
      spacing_(spacing),
      uncertainty_m_(std::move(uncertainty_m)) {
    const double most_m = *std::max_element(uncertainty_m_.begin(), uncertainty_m_.end());
    widest_aim_m_ = spacing_.keep_out_m + std::max(spacing_.margin_m, std::hypot(most_m, most_m));
    const bool is_small = size_m < std::min(spacing_.margin_m / kCoarseShare, kCoarseSizeM);
    nodes_per_revolution_ = is_small ? kNodesPerRevolution / 2.0 : kNodesPerRevolution;
}

void Tracks::watch_stops(std::shared_ptr<const FreeMotion> motion, const PassiveSpacing& spacing,
                         std::vector<bool> can_thrust) {
    stops_.emplace(std::move(motion), models_, manoeuvre_, spacing, std::move(can_thrust));
    if (has_flown()) stops_->fly(manoeuvre_, manoeuvre_.accelerations);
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
    for (std::size_t model = 0; model < maps_.size(); ++model) {
        const LinearModel& linear = models_.distinct[model];
        maps_[model].resize(nodes());
        PerElement integral{};
        for (std::size_t node = 0; node < nodes(); ++node) {
            if (node > 0) {
                integral = integral + linear.burn_effect(times_s_[node - 1], times_s_[node]);
            }
            maps_[model][node] = {linear.state_map(times_s_[node]), integral, {}};
        }
    }
    if (slots_.empty()) place_slots();
    if (manoeuvre_.has_common_timetable()) add_thrust_maps();
    states_.assign(manoeuvre_.bodies() * nodes(), {});
    blocks_ = (nodes() + kBlock - 2) / kBlock;
    outlines_.clear();
    outlines_.resize(manoeuvre_.bodies() * blocks_);
}

PerElement Tracks::thrust_integral(std::size_t model, double time_s) const {
    const std::size_t node = time_s < times_s_.back() ? interval_in(times_s_, time_s) : nodes() - 1;
    return maps_[model][node].thrust_integral +
           models_.distinct[model].burn_effect(times_s_[node], time_s);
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
            maps_[model][node].per_thrust = per_thrust(maps_[model][node], *slot);
        }
    }
}

void Tracks::outline(std::size_t body) {
    const State* track = &states_[body * nodes()];
    for (std::size_t block = 0; block < blocks_; ++block) {
        Outline& shape = outlines_[body * blocks_ + block];
        double step2 = 0.0;
        for (std::size_t slot = 0; slot < kBlock; ++slot) {
            const std::size_t at = std::min(block * kBlock + slot, nodes() - 2);
            const State &start = track[at], &end = track[at + 1];
            const Vec3 middle = 0.5 * (start.position + end.position);
            shape.x[slot] = static_cast<float>(middle.x);
            shape.y[slot] = static_cast<float>(middle.y);
            shape.z[slot] = static_cast<float>(middle.z);
            const double h = times_s_[at + 1] - times_s_[at];
            step2 = std::max({step2, h * h * dot(start.velocity, start.velocity),
                              h * h * dot(end.velocity, end.velocity)});
        }
        shape.reach_m = static_cast<float>(kReachPerStep * std::sqrt(step2));
    }
}

inline bool Tracks::may_be_near(std::size_t body, std::size_t other, std::size_t block,
                                float range_m) const {
    const Outline &a = outlines_[body * blocks_ + block], &b = outlines_[other * blocks_ + block];
    const float limit = range_m + a.reach_m + b.reach_m;
    const Octet x = a.x - b.x, y = a.y - b.y, z = a.z - b.z;
    const auto near = x * x + y * y + z * z < limit * limit;
    std::uint64_t parts[4];
    std::memcpy(parts, &near, sizeof parts);
    return (parts[0] | parts[1] | parts[2] | parts[3]) != 0;
}

std::array<State, 3> Tracks::per_thrust(const Maps& maps, const Slot& slot) {
    std::array<State, 3> result{};
    const PerElement so_far = maps.thrust_integral - slot.integral_at_start;
    for (std::size_t element = 0; element < 6; ++element) {
        const State& effect = maps.per_epoch_element[element];
        result[0] = result[0] + so_far[element].x * effect;
        result[1] = result[1] + so_far[element].y * effect;
        result[2] = result[2] + so_far[element].z * effect;
    }
    return result;
}

std::vector<Roe> Tracks::fly(const Manoeuvre& flown) {
    if (flown.arc_times_s() != arc_times_s_) place_nodes(flown.arc_times_s());
    // A little under, so that a pace that is not quite the mean orbit's adds no third step.
    J2Flight flight(flown, 0.98 * kStepsPerNode * nodes_per_revolution_);
    const std::size_t bodies = manoeuvre_.bodies();
    for (std::size_t node = 0; node < nodes(); ++node) {
        if (node > 0) flight.advance(arcs_[node - 1], times_s_[node] - times_s_[node - 1]);
        const RotatingFrame frame(flight.states()[0]);
        for (std::size_t body = 1; body < bodies; ++body) {
            states_[body * nodes() + node] = frame.relative(flight.states()[body]);
        }
    }
    if (stops_) stops_->fly(flown, manoeuvre_.accelerations);
    for (std::size_t body = 1; body < bodies; ++body) outline(body);
    std::vector<Roe> final_roe(bodies - 1);
    flown.frame.mean_formation(flight.states().data(), bodies, final_roe.data());
    return final_roe;
}

std::vector<Vec3> Tracks::thrust(std::size_t body) const {
    const Vec3* held = &manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns()];
    return {held, held + manoeuvre_.burns()};
}

void Tracks::set_thrust(std::size_t body, const Vec3* accelerations) {
    Vec3* held = &manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns()];
    State* track = &states_[body * nodes()];
    const Slot* slots = slots_of(body);
    const Maps* maps = maps_[models_.index[body - 1]].data();
    const std::size_t burns = manoeuvre_.burns();
    Roe epoch_change{};
    std::size_t finished = 0;
    for (std::size_t index = 0; index < nodes(); ++index) {
        const Maps& node = maps[index];
        for (; finished < burns && slots[finished].span.end_s <= times_s_[index]; ++finished) {
            for (std::size_t element = 0; element < 6; ++element) {
                epoch_change[element] +=
                    dot(slots[finished].effect[element], accelerations[finished] - held[finished]);
            }
        }
        State change{};
        if (finished < burns && slots[finished].span.start_s < times_s_[index]) {
            const Vec3 thrust = accelerations[finished] - held[finished];
            const auto effect_of = [&](const std::array<State, 3>& per) {
                return thrust.x * per[0] + thrust.y * per[1] + thrust.z * per[2];
            };
            change = manoeuvre_.has_common_timetable()
                         ? effect_of(node.per_thrust)
                         : effect_of(per_thrust(node, slots[finished]));
        }
        for (std::size_t element = 0; element < 6; ++element) {
            change = change + epoch_change[element] * node.per_epoch_element[element];
        }
        track[index] = track[index] + change;
    }
    std::copy_n(accelerations, manoeuvre_.burns(), held);
    outline(body);
    if (stops_) stops_->set_thrust(body, accelerations);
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
    const double pair_m = std::hypot(uncertainty(body, time_s), uncertainty(other, time_s));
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

std::vector<Encounter> Tracks::close_approaches(std::size_t body, double within_m,
                                                double within_passive_aims) const {
    std::vector<Encounter> found;
    for (std::size_t other = 0; other < manoeuvre_.bodies(); ++other) {
        if (other == body) continue;
        const State last = relative(body, other, nodes() - 1);
        if (spacing_.end_grace_s == 0.0 && is_closing(last) && norm(last.position) < within_m) {
            found.push_back(encounter(body, other, times_s_.back(), last.position, last.velocity));
        }
        for (std::size_t block = 0; block < blocks_; ++block) {
            if (!may_be_near(body, other, block, static_cast<float>(within_m))) continue;
            const std::size_t end = std::min((block + 1) * kBlock, nodes() - 1);
            bool closing = is_closing(relative(body, other, block * kBlock));
            for (std::size_t interval = block * kBlock; interval < end; ++interval) {
                const bool was_closing = closing;
                closing = is_closing(relative(body, other, interval + 1));
                if (!was_closing || closing) continue;
                const Cubic path = relative_path(body, other, interval);
                // By Cauchy-Schwarz, too far from its middle for any of it to be in range.
                const Vec3 middle = path.at(0.5), pace = path.slope(0.5), bend = path.bend(0.5);
                const double reach2 = dot(pace, pace) + dot(bend, bend) + dot(path.c3, path.c3);
                if (dot(middle, middle) > 1.3 * (within_m * within_m + reach2)) continue;
                const double fraction = minimum_fraction(path);
                if (norm(path.at(fraction)) < within_m) {
                    const double start_s = times_s_[interval];
                    const double time_s = start_s + fraction * (times_s_[interval + 1] - start_s);
                    found.push_back(
                        encounter(body, other, time_s, path.at(fraction), path.slope(fraction)));
                }
            }
        }
    }
    if (stops_) stops_->add_close_approaches(body, within_passive_aims, found);
    return found;
}

double Tracks::cut(std::size_t body, const Encounter& at, Vec3* row) const {
    const bool is_passive = stops_ && at.is_after_stop();
    double bound =
        at.aim_m - (is_passive ? stops_->gradient(body, at, row) : gradient(body, at, row));
    for (std::size_t burn = 0; burn < manoeuvre_.burns(); ++burn) {
        bound += dot(row[burn], manoeuvre_.accelerations[(body - 1) * manoeuvre_.burns() + burn]);
    }
    return bound;
}

double Tracks::gradient(std::size_t body, const Encounter& at, Vec3* row) const {
    const Vec3 away{at.direction[0], at.direction[1], at.direction[2]};
    const std::array<State, 6> state_map = models_.of(body - 1).state_map(at.time_s);
    Roe weights;
    for (std::size_t element = 0; element < 6; ++element) {
        weights[element] = dot(away, state_map[element].position);
    }
    for (std::size_t burn = 0; burn < manoeuvre_.burns(); ++burn) {
        const Slot& slot = slots_of(body)[burn];
        if (slot.span.end_s <= at.time_s) {
            row[burn] = combine(slot.effect, weights);
        } else if (slot.span.start_s < at.time_s) {
            row[burn] =
                combine(models_.of(body - 1).burn_effect(slot.span.start_s, at.time_s), weights);
        } else {
            row[burn] = {};
        }
    }
    const std::size_t interval = interval_in(times_s_, at.time_s);
    const double start_s = times_s_[interval];
    const Vec3 offset = relative_path(body, static_cast<std::size_t>(at.other), interval)
                            .at((at.time_s - start_s) / (times_s_[interval + 1] - start_s));
    return dot(away, offset);
}

}  // namespace fg
