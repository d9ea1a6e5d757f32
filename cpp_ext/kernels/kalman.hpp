// The covariance arithmetic of the onboard filter, for one deputy at a time.
#pragma once

#include <array>
#include <cstddef>

#include "kernels/linear_model.hpp"

namespace fg {

// Mean ROE, then the error of the burn in progress on each axis, then drag.
inline constexpr std::size_t kFilterStates = 10;
using FilterState = std::array<double, kFilterStates>;
using Covariance = std::array<FilterState, kFilterStates>;
using RoeCovariance = std::array<Roe, 6>;

// What a deputy is subject to over one step.
struct Disturbance {
    double is_firing;        // 1 or 0
    double wander_m2_s3;     // of velocity, on each axis
    double drag_walk_m2_s5;  // of drag
    double misfit_m2;        // of each element: what the linear model does not account for
};

// The linear dynamics over one step.
class FilterStep {
public:
    FilterStep(const LinearModel& model, double duration_s);
    Covariance spread(const Covariance& covariance, const Disturbance& disturbance) const;

private:
    FilterState moved(const FilterState& error, double is_firing) const;

    double duration_s_;
    RoeMap drift_;
    PerElement effect_;  // ROE per unit of acceleration
};

// The change in a deputy's ROE per unit of each axis of its inertial position and velocity.
RoeMap roe_partials(const RoeFrame& frame, const Elements& chief_mean, const Roe& roe);

// The covariance of the ROE that one state gives, with this noise on each of its axes.
RoeCovariance fix_covariance(const RoeMap& partials, double position_m, double velocity_m_s);

// The error of the burn in progress along its command, as a share of that; and the share's standard
// deviation, which is infinite if nothing was commanded.
std::array<double, 2> burn_error_share(const FilterState& state, const Covariance& covariance,
                                       Vec3 commanded);

// Takes in a measurement of the ROE, and gives the innovation's squared Mahalanobis distance.
// That is NaN if the covariance is not one.
double take_in(FilterState& state, Covariance& covariance, const Roe& measured_m,
               const RoeCovariance& noise);

}  // namespace fg
