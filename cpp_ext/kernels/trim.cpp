#include "kernels/trim.hpp"

#include <algorithm>

namespace fg {
namespace {

constexpr std::size_t kElements = 6;
constexpr int kPasses = 8;
constexpr int kCoordinateRounds = 40;
constexpr double kSettledM = 5e-3;
constexpr double kRidge = 1e-12;

// Rows of `rows . change >= shortfall`, the first six of which are equalities.
struct Conditions {
    std::size_t burns;
    std::vector<Vec3> rows;
    std::vector<double> shortfall;

    const Vec3* row(std::size_t index) const { return &rows[index * burns]; }
};

double row_dot(const Vec3* row, const Vec3* thrust, std::size_t burns) {
    double sum = 0.0;
    for (std::size_t burn = 0; burn < burns; ++burn) sum += dot(row[burn], thrust[burn]);
    return sum;
}

// Each burn turns in proportion to its size, and grows in proportion to its headroom.
// A burn that is off stays off.
std::vector<Vec3> weighted_rows(const Conditions& conditions, const std::vector<Vec3>& thrust,
                                const std::vector<double>& switch_times_s, double limit) {
    std::vector<Vec3> weighted(conditions.rows.size());
    for (std::size_t burn = 0; burn < conditions.burns; ++burn) {
        const double size = norm(thrust[burn]);
        if (!(size > 0.0)) continue;
        const Vec3 axis = (1.0 / size) * thrust[burn];
        const double weight = size / (switch_times_s[2 * burn + 1] - switch_times_s[2 * burn]);
        for (std::size_t at = burn; at < weighted.size(); at += conditions.burns) {
            const Vec3 entry = conditions.rows[at];
            weighted[at] = weight * (entry - (size / limit * dot(axis, entry)) * axis);
        }
    }
    return weighted;
}

// The dual of the least-squares problem: eliminate the equalities, then descend on the
// non-negative multipliers one at a time (Hildreth's method).
std::vector<double> multipliers(const Conditions& conditions, const std::vector<Vec3>& weighted) {
    const std::size_t n = conditions.shortfall.size(), burns = conditions.burns;
    std::vector<double> gram(n * n), rhs = conditions.shortfall, lambda(n);
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            gram[i * n + j] = gram[j * n + i] = row_dot(conditions.row(i), &weighted[j * burns], burns);
        }
        gram[i * n + i] *= 1.0 + kRidge;
    }
    for (std::size_t pivot = 0; pivot < kElements; ++pivot) {
        if (!(gram[pivot * n + pivot] > 0.0)) continue;
        for (std::size_t i = pivot + 1; i < n; ++i) {
            const double factor = gram[i * n + pivot] / gram[pivot * n + pivot];
            for (std::size_t j = pivot + 1; j < n; ++j) gram[i * n + j] -= factor * gram[pivot * n + j];
            rhs[i] -= factor * rhs[pivot];
        }
    }
    const auto balance = [&](std::size_t i, std::size_t first) {
        double rest = rhs[i];
        for (std::size_t j = first; j < n; ++j) rest -= gram[i * n + j] * lambda[j];
        return gram[i * n + i] > 0.0 ? lambda[i] + rest / gram[i * n + i] : 0.0;
    };
    for (int round = 0; round < kCoordinateRounds; ++round) {
        for (std::size_t i = kElements; i < n; ++i) lambda[i] = std::max(0.0, balance(i, kElements));
    }
    for (std::size_t i = kElements; i-- > 0;) lambda[i] = balance(i, i);
    return lambda;
}

void clip(std::vector<Vec3>& thrust, double limit) {
    for (Vec3& burn : thrust) burn = (limit / std::max(norm(burn), limit)) * burn;
}

}  // namespace

bool trim(Tracks& tracks, std::size_t body, const TrimGoal& goal) {
    const Manoeuvre& manoeuvre = tracks.manoeuvre();
    const std::size_t burns = manoeuvre.burns();
    const Vec3* held = &manoeuvre.accelerations[(body - 1) * burns];
    std::vector<Vec3> thrust(held, held + burns);
    for (int pass = 0;; ++pass) {
        Conditions conditions{burns, goal.effects, {}};
        bool settled = true;
        for (std::size_t element = 0; element < kElements; ++element) {
            const double miss_m =
                goal.demand_m[element] - row_dot(conditions.row(element), thrust.data(), burns);
            conditions.shortfall.push_back(miss_m);
            settled = settled && std::fabs(miss_m) <= kSettledM;
        }
        std::vector<Encounter> approaches;
        if (goal.watch_m > 0.0) {
            tracks.set_thrust(body, thrust.data());
            approaches = tracks.close_approaches(body, goal.watch_m);
        }
        if (settled && tracks.intrusion(approaches).total_m == 0.0) break;
        if (pass == kPasses) return false;

        conditions.rows.resize((kElements + approaches.size()) * burns);
        for (const Encounter& at : approaches) {
            tracks.cut(body, at, &conditions.rows[conditions.shortfall.size() * burns]);
            // What is clear is only kept from getting worse.
            const double wanted_m = at.aim_m - at.distance_m;
            conditions.shortfall.push_back(tracks.is_clear(at) ? std::min(wanted_m, 0.0) : wanted_m);
        }
        const std::vector<Vec3> weighted =
            weighted_rows(conditions, thrust, manoeuvre.switch_times_s, goal.max_acceleration);
        const std::vector<double> lambda = multipliers(conditions, weighted);
        for (std::size_t at = 0; at < weighted.size(); ++at) {
            thrust[at % burns] = thrust[at % burns] + lambda[at / burns] * weighted[at];
        }
        clip(thrust, goal.max_acceleration);
        // NaN would stay in the tracks for good.
        if (!std::isfinite(row_dot(thrust.data(), thrust.data(), burns))) return false;
    }
    tracks.set_thrust(body, thrust.data());
    return true;
}

}  // namespace fg
