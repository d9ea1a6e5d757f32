#include "kernels/refiner.hpp"

#include <algorithm>
#include <limits>
#include <optional>

namespace fg {
namespace {

constexpr std::size_t kElements = 6;
constexpr int kSettlingPasses = 8;
constexpr double kSettledM = 5e-3;
// Half of the margin is promised; the rest covers the difference from the verifier's bound.
constexpr double kMarginKept = 0.6;
// A step guards the approaches nearer than this many aims.
constexpr double kWatch = 1.25;
constexpr int kMaxRefusals = 4;
constexpr double kTrustGrowth = 2.0, kTrustCut = 6.0, kLeastTrust = 1e-6;

Thrust stepped(Thrust thrust, const Thrust& change, const ThrustRange* limits) {
    for (std::size_t burn = 0; burn < thrust.size(); ++burn) {
        const Vec3 moved = thrust[burn] + change[burn];
        const double size = norm(moved);
        const double allowed = std::min(std::max(size, limits[burn].least), limits[burn].most);
        thrust[burn] = size == 0.0 ? moved : (allowed / size) * moved;
    }
    return thrust;
}

}  // namespace

Refiner::Refiner(Tracks& tracks, const Posing& posing) : tracks_(tracks) {
    const Manoeuvre& manoeuvre = tracks.manoeuvre();
    const std::size_t burns = manoeuvre.burns();
    for (std::size_t body = 1; body < manoeuvre.bodies(); ++body) {
        Deputy deputy{
            posing.model(body - 1).effects.data(), posing.ranges(body - 1), {}, 1.0, {}, 0};
        for (std::size_t burn = 0; burn < burns; ++burn) {
            const Span span = manoeuvre.span(body, burn);
            deputy.durations_s.push_back(span.end_s - span.start_s);
        }
        deputies_.push_back(std::move(deputy));
    }
}

Intrusion Refiner::measure(const std::vector<Encounter>& approaches) const {
    Intrusion found{};
    bool all_clear = true;
    for (const Encounter& at : approaches) {
        const double short_m = std::max(at.aim_m - at.distance_m, 0.0);
        found.total_m += short_m;
        found.squares_m2 += short_m * short_m;
        all_clear = all_clear && short_m <= (1.0 - kMarginKept) * (at.aim_m - at.limit_m);
    }
    if (all_clear) found.total_m = 0.0;
    return found;
}

// If the other deputy has looked since either changed, its view of the pair serves. The passes
// after a stop differ with who stops, so they cannot be mirrored.
bool Refiner::add_mirrored(std::size_t body, std::size_t other,
                           std::vector<Encounter>& found) const {
    if (other == 0 || tracks_.watches_stops()) return false;
    const Deputy& neighbour = deputies_[other - 1];
    if (neighbour.revision < std::max(tracks_.revision(body), tracks_.revision(other)))
        return false;
    const auto is_earlier = [&](const Encounter& at) { return std::size_t(at.other) < body; };
    const auto end = neighbour.approaches.end();
    auto seen = std::partition_point(neighbour.approaches.begin(), end, is_earlier);
    for (; seen != end && std::size_t(seen->other) == body; ++seen) {
        Encounter& mirrored = found.emplace_back(*seen);
        mirrored.other = static_cast<std::int64_t>(other);
        for (double& component : mirrored.direction) component = -component;
    }
    return true;
}

// Only the pairs that have changed since the last look are searched again.
const std::vector<Encounter>& Refiner::approaches(std::size_t body) {
    Deputy& deputy = deputies_[body - 1];
    if (deputy.revision == tracks_.revision()) return deputy.approaches;
    std::vector<Encounter> found;
    found.reserve(deputy.approaches.size() + 8);
    auto kept = deputy.approaches.cbegin();
    for (std::size_t other = 0; other <= deputies_.size(); ++other) {
        const bool is_same =
            std::max(tracks_.revision(body), tracks_.revision(other)) <= deputy.revision;
        for (; kept != deputy.approaches.cend() && std::size_t(kept->other) == other; ++kept) {
            if (is_same) found.push_back(*kept);
        }
        if (is_same || other == body || add_mirrored(body, other, found)) continue;
        tracks_.add_close_approaches(body, other, kWatch * tracks_.widest_aim_m(), kWatch, found);
    }
    deputy.revision = tracks_.revision();
    return deputy.approaches = std::move(found);
}

double Refiner::Deputy::delta_v(const Thrust& thrust) const {
    double sum = 0.0;
    for (std::size_t burn = 0; burn < thrust.size(); ++burn) {
        sum += norm(thrust[burn]) * durations_s[burn];
    }
    return sum;
}

double Refiner::Deputy::miss(const Thrust& thrust, const Roe& demand_m, std::size_t element) const {
    return demand_m[element] -
           sum_of_dots(&effects[element * thrust.size()], thrust.data(), thrust.size());
}

LeastChange Refiner::Deputy::towards(const Thrust& thrust, const Roe& demand_m) const {
    LeastChange change(thrust, durations_s, limits);
    for (std::size_t element = 0; element < kElements; ++element) {
        change.add_equality(&effects[element * thrust.size()], miss(thrust, demand_m, element));
    }
    return change;
}

// Clipping at the limit spoils a step a little, so it takes a few. NaN never settles.
bool Refiner::Deputy::settle(Thrust& thrust, const Roe& demand_m) const {
    for (int pass = 0; pass < kSettlingPasses; ++pass) {
        bool settled = true;
        for (std::size_t element = 0; element < kElements; ++element) {
            settled = settled && std::fabs(miss(thrust, demand_m, element)) <= kSettledM;
        }
        if (settled) return true;
        thrust = stepped(thrust, towards(thrust, demand_m).solve(1.0, 0.0), limits);
    }
    return false;
}

bool Refiner::meet_demand(std::size_t body, const Roe& demand_m, double allowance_m_s) {
    const Deputy& deputy = deputies_[body - 1];
    Thrust thrust = tracks_.thrust(body);
    const double most_m_s = deputy.delta_v(thrust) + allowance_m_s;
    if (!deputy.settle(thrust, demand_m) || deputy.delta_v(thrust) > most_m_s) return false;
    tracks_.set_thrust(body, thrust.data());
    return true;
}

LeastChange Refiner::away_from_others(std::size_t body, const Thrust& thrust, const Roe& demand_m) {
    const std::vector<Encounter>& near = approaches(body);
    LeastChange problem = deputies_[body - 1].towards(thrust, demand_m);
    problem.reserve(near.size());
    std::vector<std::size_t> in_use;
    for (std::size_t burn = 0; burn < thrust.size(); ++burn) {
        if (dot(thrust[burn], thrust[burn]) > 0.0) in_use.push_back(burn);
    }
    Thrust row(thrust.size());
    for (const Encounter& at : near) {
        tracks_.cut_row(body, at, in_use, row.data());
        problem.add_soft_row(row.data(), at.aim_m - at.distance_m);
    }
    return problem;
}

std::pair<Intrusion, Intrusion> Refiner::relax(std::size_t body, const Roe& demand_m,
                                               double stiffness, int steps, double least_gain_m_s) {
    Deputy& deputy = deputies_[body - 1];
    double& trust = deputy.trust;
    const Intrusion before = intrusion(body);
    Intrusion now = before;
    double gain_m_s = std::numeric_limits<double>::infinity();
    std::optional<LeastChange> problem;
    for (int refusals = 0; steps > 0 && refusals < kMaxRefusals;) {
        if (!(now.total_m > 0.0) && !(gain_m_s > least_gain_m_s)) break;
        const Thrust thrust = tracks_.thrust(body);
        if (!problem) problem = away_from_others(body, thrust, demand_m);
        Thrust trial = stepped(thrust, problem->solve(trust * stiffness, trust), deputy.limits);
        if (deputy.settle(trial, demand_m)) {
            const double dearer_m_s = deputy.delta_v(trial) - deputy.delta_v(thrust);
            std::vector<Encounter> earlier = deputy.approaches;
            tracks_.set_thrust(body, trial.data());
            const Intrusion then = intrusion(body);
            const double relief_m_s = 0.5 * stiffness * (now.squares_m2 - then.squares_m2);
            if (dearer_m_s < relief_m_s) {
                gain_m_s = (relief_m_s - dearer_m_s) / trust;
                now = then;
                trust = std::min(kTrustGrowth * trust, 1.0);
                problem.reset();
                --steps;
                continue;
            }
            tracks_.set_thrust(body, thrust.data());
            deputy.approaches = std::move(earlier);
            deputy.revision = tracks_.revision();
        }
        trust = std::max(trust / kTrustCut, kLeastTrust);
        ++refusals;
    }
    return {before, now};
}

}  // namespace fg
