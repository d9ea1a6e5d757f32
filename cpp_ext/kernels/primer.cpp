#include "kernels/primer.hpp"

#include <algorithm>

#include "kernels/symmetric.hpp"

// Newton's method needs a smooth problem, so the corner at |p| = 1 is rounded, less at each stage.

namespace fg {
namespace {

constexpr std::size_t kElements = 6;
constexpr double kRoundings[] = {0.06, 0.015, 0.004, 0.001};
constexpr int kSteps = 12, kHalvings = 12;
// A stage ends when a step would gain less than this share of the bound.
constexpr double kTolerance = 1e-4;
// So many roundings from the corner, a node is simply off or on.
constexpr double kFlat = 18.0;
constexpr double kRidge = 1e-9;

class RoundedBound {
public:
    const std::vector<PerElement>& effects;
    const std::vector<double>& most_m_s;
    const Roe& demand;

    double peak(const Roe& multipliers) const {
        double highest = 0.0;
        for (const PerElement& effect : effects) {
            highest = std::max(highest, norm(combine(effect, multipliers)));
        }
        return highest;
    }

    double loss(const Roe& multipliers, double rounding) const {
        double sum = 0.0;
        for (std::size_t node = 0; node < effects.size(); ++node) {
            const double excess = (norm(combine(effects[node], multipliers)) - 1.0) / rounding;
            if (excess < -kFlat) continue;
            const double hinge = excess > kFlat ? excess : std::log1p(std::exp(excess));
            sum += rounding * most_m_s[node] * hinge;
        }
        for (std::size_t i = 0; i < kElements; ++i) sum -= multipliers[i] * demand[i];
        return sum;
    }

    // Gives the gain that the step promises.
    double newton_step(const Roe& multipliers, double rounding, Roe& step) const {
        std::vector<double> hessian(kElements * kElements), descent(demand.begin(), demand.end());
        for (std::size_t node = 0; node < effects.size(); ++node) {
            const PerElement& effect = effects[node];
            const Vec3 primer = combine(effect, multipliers);
            const double size = norm(primer) + 1e-12, excess = (size - 1.0) / rounding;
            if (excess < -kFlat) continue;
            const double throttle = 1.0 / (1.0 + std::exp(-excess));
            const double given_m_s = most_m_s[node] * throttle, turning = given_m_s / size;
            const double growing = given_m_s * (1.0 - throttle) / rounding - turning;
            Roe along;
            for (std::size_t i = 0; i < kElements; ++i) along[i] = dot(effect[i], primer) / size;
            for (std::size_t i = 0; i < kElements; ++i) {
                descent[i] -= given_m_s * along[i];
                for (std::size_t j = i; j < kElements; ++j) {
                    hessian[i * kElements + j] +=
                        growing * along[i] * along[j] + turning * dot(effect[i], effect[j]);
                }
            }
        }
        double trace = 0.0, gain = 0.0;
        for (std::size_t i = 0; i < kElements; ++i) trace += hessian[i * (kElements + 1)];
        for (std::size_t i = 0; i < kElements; ++i) {
            hessian[i * (kElements + 1)] += kRidge * trace + 1e-100;
        }
        const std::vector<double> solved = solve_symmetric(hessian, descent);
        for (std::size_t i = 0; i < kElements; ++i) gain += descent[i] * (step[i] = solved[i]);
        return gain;
    }
};

Roe moved(Roe from, double length, const Roe& direction) {
    for (std::size_t i = 0; i < kElements; ++i) from[i] += length * direction[i];
    return from;
}

}  // namespace

Roe best_multipliers(const std::vector<PerElement>& effects, const std::vector<double>& most_m_s,
                     const Roe& demand) {
    const RoundedBound bound{effects, most_m_s, demand};
    const double first_peak = bound.peak(demand);
    if (!(first_peak > 0.0)) return {};
    Roe multipliers = moved({}, 1.0 / first_peak, demand), step;
    for (const double rounding : kRoundings) {
        double now = bound.loss(multipliers, rounding);
        for (int taken = 0; taken < kSteps; ++taken) {
            if (!(bound.newton_step(multipliers, rounding, step) > kTolerance * std::fabs(now)))
                break;
            double length = 1.0 / std::max(1.0, bound.peak(step));
            for (int halving = 0; halving < kHalvings; ++halving, length /= 2.0) {
                const double then = bound.loss(moved(multipliers, length, step), rounding);
                if (then < now) {
                    multipliers = moved(multipliers, length, step);
                    now = then;
                    break;
                }
            }
        }
    }
    return multipliers;
}

}  // namespace fg
