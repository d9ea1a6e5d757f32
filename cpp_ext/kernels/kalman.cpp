#include "kernels/kalman.hpp"

#include <cmath>
#include <limits>

namespace fg {
namespace {

constexpr std::size_t kElements = 6, kBurnError = 6, kDrag = 9;
// Far above rounding, and far inside the linear range.
constexpr double kNudgeM = 1.0, kNudgeMS = 1e-3;

// The lower triangle L of L L' = covariance of the ROE + noise.
RoeCovariance innovation_factor(const Covariance& covariance, const RoeCovariance& noise) {
    RoeCovariance factor{};
    for (std::size_t i = 0; i < kElements; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            double rest = covariance[i][j] + noise[i][j];
            for (std::size_t k = 0; k < j; ++k) rest -= factor[i][k] * factor[j][k];
            factor[i][j] = i == j ? std::sqrt(rest) : rest / factor[j][j];
        }
    }
    return factor;
}

Roe whitened(const RoeCovariance& factor, const double* values) {
    Roe result{};
    for (std::size_t i = 0; i < kElements; ++i) {
        double rest = values[i];
        for (std::size_t k = 0; k < i; ++k) rest -= factor[i][k] * result[k];
        result[i] = rest / factor[i][i];
    }
    return result;
}

double inner(const Roe& a, const Roe& b) {
    double sum = 0.0;
    for (std::size_t i = 0; i < kElements; ++i) sum += a[i] * b[i];
    return sum;
}

}  // namespace

FilterStep::FilterStep(const LinearModel& model, double duration_s)
    : duration_s_(duration_s),
      drift_(transition(model, 0.0, duration_s)),
      effect_(model.roe_map(duration_s) * model.burn_effect(0.0, duration_s)) {}

FilterState FilterStep::moved(const FilterState& error, double is_firing) const {
    const Vec3 burn{error[kBurnError], error[kBurnError + 1], error[kBurnError + 2]};
    const Vec3 push = is_firing * burn + Vec3{0.0, error[kDrag], 0.0};
    FilterState result = error;
    for (std::size_t row = 0; row < kElements; ++row) {
        result[row] = dot(effect_[row], push);
        for (std::size_t k = 0; k < kElements; ++k) result[row] += drift_[k][row] * error[k];
    }
    return result;
}

Covariance FilterStep::spread(const Covariance& covariance, const Disturbance& disturbance) const {
    Covariance half{}, result{};
    for (std::size_t column = 0; column < kFilterStates; ++column) {
        const FilterState once = moved(covariance[column], disturbance.is_firing);
        for (std::size_t row = 0; row < kFilterStates; ++row) half[row][column] = once[row];
    }
    for (std::size_t i = 0; i < kFilterStates; ++i) {
        const FilterState twice = moved(half[i], disturbance.is_firing);
        for (std::size_t j = 0; j <= i; ++j) {
            const double wander = i < kElements ? dot(effect_[i], effect_[j]) / duration_s_ : 0.0;
            result[i][j] = result[j][i] = twice[j] + disturbance.wander_m2_s3 * wander;
        }
    }
    for (std::size_t i = 0; i < kElements; ++i) result[i][i] += disturbance.misfit_m2;
    result[kDrag][kDrag] += disturbance.drag_walk_m2_s5 * duration_s_;
    return result;
}

// By differences on the mean orbit: the short-period terms would change them by a part in a
// hundred.
RoeMap roe_partials(const RoeFrame& frame, const Elements& chief_mean, const Roe& roe) {
    const State state = state_from_elements(frame.deputy_at(chief_mean, roe));
    RoeMap partials;
    for (std::size_t axis = 0; axis < 6; ++axis) {
        const double step = axis < 3 ? kNudgeM : kNudgeMS;
        const Vec3 along{axis % 3 == 0 ? step : 0.0, axis % 3 == 1 ? step : 0.0,
                         axis % 3 == 2 ? step : 0.0};
        const State nudged = state + (axis < 3 ? State{along, {}} : State{{}, along});
        partials[axis] = frame.roe_of(chief_mean, elements_from_state(nudged));
        for (std::size_t i = 0; i < kElements; ++i) {
            partials[axis][i] = (partials[axis][i] - roe[i]) / step;
        }
    }
    return partials;
}

RoeCovariance fix_covariance(const RoeMap& partials, double position_m, double velocity_m_s) {
    RoeCovariance result{};
    for (std::size_t axis = 0; axis < 6; ++axis) {
        const double sigma = axis < 3 ? position_m : velocity_m_s;
        for (std::size_t i = 0; i < kElements; ++i) {
            for (std::size_t j = 0; j < kElements; ++j) {
                result[i][j] += sigma * sigma * (partials[axis][i] * partials[axis][j]);
            }
        }
    }
    return result;
}

std::array<double, 2> burn_error_share(const FilterState& state, const Covariance& covariance,
                                       Vec3 commanded) {
    if (!(dot(commanded, commanded) > 0.0)) return {0.0, std::numeric_limits<double>::infinity()};
    const Vec3 per_size = (1.0 / dot(commanded, commanded)) * commanded;
    const auto along = [&](const FilterState& row) {
        return dot(per_size, {row[kBurnError], row[kBurnError + 1], row[kBurnError + 2]});
    };
    const Vec3 spread{along(covariance[kBurnError]), along(covariance[kBurnError + 1]),
                      along(covariance[kBurnError + 2])};
    return {along(state), std::sqrt(std::fabs(dot(per_size, spread)))};
}

double take_in(FilterState& state, Covariance& covariance, const Roe& measured_m,
               const RoeCovariance& noise) {
    const RoeCovariance factor = innovation_factor(covariance, noise);
    Roe innovation{};
    for (std::size_t i = 0; i < kElements; ++i) innovation[i] = measured_m[i] - state[i];
    innovation = whitened(factor, innovation.data());
    std::array<Roe, kFilterStates> gains{};
    for (std::size_t i = 0; i < kFilterStates; ++i) {
        gains[i] = whitened(factor, covariance[i].data());
    }
    for (std::size_t i = 0; i < kFilterStates; ++i) {
        state[i] += inner(gains[i], innovation);
        for (std::size_t j = 0; j < kFilterStates; ++j)
            covariance[i][j] -= inner(gains[i], gains[j]);
    }
    return inner(innovation, innovation);
}

}  // namespace fg
