#include "kernels/stop_tracks.hpp"

#include <algorithm>
#include <utility>

#include "kernels/earth.hpp"
#include "kernels/j2_flight.hpp"

namespace fg {
namespace {

// The chords of a firing then stray from its true path by under a hundredth of its effect.
constexpr double kPiecesPerOrbit = 16.0;

Knot knot_at(double time_s, DriftElements drift, const PerElement& effect, Vec3 thrust,
             double residual_share, const Roe& residual) {
    for (std::size_t element = 0; element < 6; ++element) {
        drift[element] += dot(effect[element], thrust) + residual_share * residual[element];
    }
    return {time_s, drift};
}

}  // namespace

StopTracks::StopTracks(std::shared_ptr<const FreeMotion> motion, DeputyModels models,
                       const Manoeuvre& slots, const PassiveSpacing& spacing,
                       std::vector<bool> can_thrust)
    : motion_(std::move(motion)),
      models_(std::move(models)),
      slots_(slots),
      spacing_(spacing),
      can_thrust_(std::move(can_thrust)),
      bodies_(slots.bodies()) {
    bodies_[0].path = {{0.0, {}}, {slots.switch_times_s.back(), {}}};
    bodies_[0].flown = flown_track(*motion_, bodies_[0].path);
}

StopTracks::Firing StopTracks::firing_in(const LinearModel& model, Span slot, Span fired) const {
    Firing firing{fired, {}, {}};
    const double duration_s = fired.end_s - fired.start_s;
    if (!(duration_s > 0.0)) return firing;
    const MeanOrbit& orbit = model.chief();
    const double pace = std::max({orbit.pace(fired.start_s), orbit.pace(fired.end_s),
                                  orbit.pace(fired.start_s + 0.5 * duration_s)});
    const std::size_t pieces = piece_count(duration_s, kTwoPi / pace / kPiecesPerOrbit);
    const double piece_s = duration_s / double(pieces);
    const RoeMap to_roe = model.roe_map(0.0);
    PerElement so_far{};
    for (std::size_t piece = 0; piece < pieces; ++piece) {
        const double start_s = fired.start_s + piece_s * double(piece);
        so_far = so_far + model.burn_effect(start_s, start_s + piece_s);
        PerElement effect = to_roe * so_far;
        for (Vec3& row : effect) row = ((slot.end_s - slot.start_s) / duration_s) * row;
        firing.effects_so_far.push_back(effect);
    }
    return firing;
}

void StopTracks::fly(const Manoeuvre& flown, const std::vector<Vec3>& thrust) {
    for (std::size_t body = 1; body < bodies_.size(); ++body) {
        const Vec3* own = &thrust[(body - 1) * slots_.burns()];
        bodies_[body].firings.clear();
        for (std::size_t burn = 0; burn < slots_.burns(); ++burn) {
            bodies_[body].firings.push_back(
                firing_in(models_.of(body - 1), slots_.span(body, burn), flown.span(body, burn)));
        }
        measure_residuals(flown, body, own);
        set_thrust(body, own);
    }
    measure_rooms();
}

void StopTracks::measure_residuals(const Manoeuvre& flown, std::size_t body, const Vec3* thrust) {
    const double drag_m_s2 = flown.drag_m_s2[body - 1];
    const Vec3* fired = &flown.accelerations[(body - 1) * flown.burns()];
    Body& own = bodies_[body];
    std::vector<Span> spans;
    std::vector<double> times_s{0.0};
    for (std::size_t burn = 0; burn < flown.burns(); ++burn) {
        spans.push_back(own.firings[burn].span);
        if (norm(fired[burn]) != 0.0) times_s.push_back(spans.back().end_s);
    }
    const Manoeuvre alone({flown.initial_states[0], flown.initial_states[body]},
                          {0.0, 0.0, flown.switch_times_s.back()}, {fired, fired + flown.burns()},
                          {drag_m_s2}, spans);
    const std::vector<State> states = sample_flight(alone, times_s);
    const auto drift_of = [&](std::size_t sample) {
        Roe roe;
        flown.frame.mean_formation(&states[2 * sample], 2, &roe);
        return motion_->elements_of(roe, drag_m_s2, times_s[sample]);
    };
    DriftElements before = own.start = drift_of(0);
    for (std::size_t burn = 0, sample = 0; burn < flown.burns(); ++burn) {
        if (norm(fired[burn]) == 0.0) continue;
        const DriftElements after = drift_of(++sample);
        Firing& firing = own.firings[burn];
        for (std::size_t element = 0; element < 6 && !firing.effects_so_far.empty(); ++element) {
            firing.residual[element] = after[element] - before[element] -
                                       dot(firing.effects_so_far.back()[element], thrust[burn]);
        }
        before = after;
    }
}

void StopTracks::set_thrust(std::size_t body, const Vec3* accelerations) {
    Body& own = bodies_[body];
    own.path = {{0.0, own.start}};
    for (std::size_t burn = 0; burn < own.firings.size(); ++burn) {
        const auto& [span, effects, residual] = own.firings[burn];
        if (norm(accelerations[burn]) == 0.0 && residual == Roe{}) continue;
        const DriftElements before = own.path.back().drift;
        if (span.start_s > own.path.back().time_s) own.path.push_back({span.start_s, before});
        for (std::size_t piece = 0; piece < effects.size(); ++piece) {
            const double share = double(piece + 1) / double(effects.size());
            own.path.push_back(knot_at(span.start_s + share * (span.end_s - span.start_s), before,
                                       effects[piece], accelerations[burn], share, residual));
        }
    }
    own.path.push_back({slots_.switch_times_s.back(), own.path.back().drift});
    if (spacing_.against_all) own.flown = flown_track(*motion_, own.path);
}

void StopTracks::measure_rooms() {
    const double aim_m = spacing_.limit_m + spacing_.margin_m;
    const auto room_m = [&](const Knot& own, const Knot& others) {
        const Knot pair = relative_path({own}, {others}).front();
        double least_m = aim_m;
        for (const Pass& pass :
             close_passes(*motion_, {pair, pair}, bodies_[0].flown, spacing_.horizon_s, aim_m)) {
            least_m = std::min(least_m, norm(pass.offset));
        }
        return least_m;
    };
    const std::size_t count = bodies_.size();
    rooms_.resize(count * count);
    for (std::size_t body = 1; body < count; ++body) {
        for (std::size_t other = 0; other < (spacing_.against_all ? body : 1); ++other) {
            const DriftPath &own = bodies_[body].path, &others = bodies_[other].path;
            rooms_[body * count + other] = rooms_[other * count + body] = {
                room_m(own.front(), others.front()),
                std::max(room_m(own.back(), others.back()), spacing_.limit_m)};
        }
    }
}

double StopTracks::aim(std::size_t body, std::size_t other, double stop_s) const {
    const double aim_m = spacing_.limit_m + spacing_.margin_m;
    const auto graced = [&](double room_m, double since_s, double grace_s) {
        return since_s < grace_s ? room_m + (aim_m - room_m) * since_s / grace_s : aim_m;
    };
    const Room& room = rooms_[body * bodies_.size() + other];
    return std::min(graced(room.start_m, stop_s, spacing_.start_grace_s),
                    graced(room.end_m, std::max(slots_.switch_times_s.back() - stop_s, 0.0),
                           spacing_.end_grace_s));
}

void StopTracks::add_close_approaches(std::size_t body, std::size_t other, double within_aims,
                                      std::vector<Encounter>& found) const {
    const double within_m = within_aims * (spacing_.limit_m + spacing_.margin_m);
    const auto add = [&](const DriftPath& path, const FlownTrack& flown, bool own_stops,
                         bool other_stops) {
        for (const Pass& pass : close_passes(*motion_, path, flown, spacing_.horizon_s, within_m)) {
            const double aim_m = aim(body, other, pass.stop_s);
            const Vec3 offset = (own_stops ? 1.0 : -1.0) * pass.offset;
            const Vec3 away = direction_away(offset, pass.motion, aim_m, body > other);
            // Even where the ends leave no room, a hair under the aim must count as clear.
            const double limit_m = std::min(spacing_.limit_m, aim_m - 0.1 * spacing_.margin_m);
            found.push_back({pass.time_s,
                             static_cast<std::int64_t>(other),
                             norm(offset),
                             aim_m,
                             limit_m,
                             {away.x, away.y, away.z},
                             own_stops ? pass.stop_s : kNever,
                             other_stops ? pass.stop_s : kNever});
        }
    };
    if (other > 0 && !spacing_.against_all) return;
    const Body &own = bodies_[body], &others = bodies_[other];
    add(own.path, others.flown, true, false);
    if (other == 0) return;
    add(others.path, own.flown, false, true);
    if (can_thrust_[other - 1])
        add(relative_path(own.path, others.path), bodies_[0].flown, true, true);
}

double StopTracks::gradient(std::size_t body, const Encounter& at, Vec3* row) const {
    const Vec3 away{at.direction[0], at.direction[1], at.direction[2]};
    // A body that flies on is where it would be had it stopped just now.
    const auto last_s = [&](double stop_s) { return stop_s == kNever ? at.time_s : stop_s; };
    const double until_s = last_s(at.stop_s);
    const DriftElements own = drift_at(bodies_[body].path, until_s);
    const DriftElements others =
        drift_at(bodies_[static_cast<std::size_t>(at.other)].path, last_s(at.other_stop_s));
    const auto map = motion_->position_map(at.time_s);
    Roe weights;
    double along_m = 0.0;
    for (std::size_t element = 0; element < kDriftElements; ++element) {
        along_m += dot(away, map[element]) * (own[element] - others[element]);
        if (element < 6) weights[element] = dot(away, map[element]);
    }
    for (const auto& [span, effects, residual] : bodies_[body].firings) {
        Vec3& entry = *row++ = {};
        if (effects.empty() || until_s <= span.start_s) continue;
        const double share = std::min((until_s - span.start_s) / (span.end_s - span.start_s), 1.0);
        const double pieces = share * double(effects.size());
        const std::size_t piece = std::min(static_cast<std::size_t>(pieces), effects.size() - 1);
        const Vec3 before = piece > 0 ? combine(effects[piece - 1], weights) : Vec3{};
        entry = before + (pieces - double(piece)) * (combine(effects[piece], weights) - before);
    }
    return along_m;
}

}  // namespace fg
