#include "kernels/refiner.hpp"

#include <algorithm>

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

Refiner::Refiner(Tracks& tracks, std::vector<Vec3> effects, std::vector<ThrustRange> limits)
    : tracks_(tracks),
      effects_(std::move(effects)),
      limits_(std::move(limits)),
      trust_(tracks.manoeuvre().bodies() - 1, 1.0) {}

Intrusion Refiner::measure(const std::vector<Encounter>& approaches) const {
    Intrusion found{};
    bool all_clear = true;
    for (const Encounter& at : approaches) {
        const double short_m = std::max(at.aim_m - at.distance_m, 0.0);
        found.total_m += short_m;
        found.squares_m2 += short_m * short_m;
        all_clear = all_clear && short_m <= (1.0 - kMarginKept) * (at.aim_m - tracks_.keep_out_m());
    }
    if (all_clear) found.total_m = 0.0;
    return found;
}

Intrusion Refiner::intrusion(std::size_t body) const {
    return measure(tracks_.close_approaches(body, tracks_.widest_aim_m()));
}

double Refiner::delta_v(const Thrust& thrust) const {
    const std::vector<double>& times_s = tracks_.manoeuvre().switch_times_s;
    double sum = 0.0;
    for (std::size_t burn = 0; burn < thrust.size(); ++burn) {
        sum += norm(thrust[burn]) * (times_s[2 * burn + 1] - times_s[2 * burn]);
    }
    return sum;
}

double Refiner::miss(const Thrust& thrust, const Roe& demand_m, std::size_t element) const {
    return demand_m[element] -
           sum_of_dots(&effects_[element * thrust.size()], thrust.data(), thrust.size());
}

LeastChange Refiner::towards(const Thrust& thrust, const Roe& demand_m, const ThrustRange* limits,
                             double descent) const {
    LeastChange change(thrust, tracks_.manoeuvre().switch_times_s, limits, descent);
    for (std::size_t element = 0; element < kElements; ++element) {
        change.add_equality(&effects_[element * thrust.size()], miss(thrust, demand_m, element));
    }
    return change;
}

// Clipping at the limit spoils a step a little, so it takes a few. NaN never settles.
bool Refiner::settle(Thrust& thrust, const Roe& demand_m, const ThrustRange* limits) const {
    for (int pass = 0; pass < kSettlingPasses; ++pass) {
        bool settled = true;
        for (std::size_t element = 0; element < kElements; ++element) {
            settled = settled && std::fabs(miss(thrust, demand_m, element)) <= kSettledM;
        }
        if (settled) return true;
        thrust = stepped(thrust, towards(thrust, demand_m, limits, 0.0).solve(1.0), limits);
    }
    return false;
}

bool Refiner::meet_demand(std::size_t body, const Roe& demand_m, double allowance_m_s) {
    Thrust thrust = tracks_.thrust(body);
    const double most_m_s = delta_v(thrust) + allowance_m_s;
    if (!settle(thrust, demand_m, limits_of(body)) || delta_v(thrust) > most_m_s) return false;
    tracks_.set_thrust(body, thrust.data());
    return true;
}

std::pair<Intrusion, Intrusion> Refiner::relax(std::size_t body, const Roe& demand_m,
                                               double stiffness, int steps) {
    const double watch_m = kWatch * tracks_.widest_aim_m();
    const ThrustRange* limits = limits_of(body);
    double& trust = trust_[body - 1];
    Thrust thrust = tracks_.thrust(body), row(thrust.size());
    std::vector<Encounter> approaches = tracks_.close_approaches(body, watch_m);
    const Intrusion before = measure(approaches);
    Intrusion now = before;
    for (int refusals = 0; steps > 0 && now.total_m > 0.0 && refusals < kMaxRefusals;) {
        LeastChange problem = towards(thrust, demand_m, limits, trust);
        for (const Encounter& at : approaches) {
            tracks_.cut(body, at, row.data());
            problem.add_soft_row(row.data(), at.aim_m - at.distance_m);
        }
        Thrust trial = stepped(thrust, problem.solve(trust * stiffness), limits);
        if (settle(trial, demand_m, limits)) {
            tracks_.set_thrust(body, trial.data());
            std::vector<Encounter> found = tracks_.close_approaches(body, watch_m);
            const Intrusion then = measure(found);
            if (delta_v(trial) - delta_v(thrust) <
                0.5 * stiffness * (now.squares_m2 - then.squares_m2)) {
                thrust = std::move(trial);
                approaches = std::move(found);
                now = then;
                trust = std::min(kTrustGrowth * trust, 1.0);
                --steps;
                continue;
            }
            tracks_.set_thrust(body, thrust.data());
        }
        trust = std::max(trust / kTrustCut, kLeastTrust);
        ++refusals;
    }
    return {before, now};
}

}  // namespace fg
