// Unforced motion near the chief, linear in the elements at time zero.
//
// It is measured from nonlinear flights of nearby bodies, so it has all of the effects of
// eccentricity and J2 that the linear model leaves out.
#pragma once

#include <array>
#include <vector>

#include "kernels/roe_frame.hpp"

namespace fg {

// The mean ROE at time zero that lead to a drift, and then its drag.
inline constexpr std::size_t kDriftElements = 7;
using DriftElements = std::array<double, kDriftElements>;

class FreeMotion {
public:
    // Along-track distances are multiplied by `along_scale`: under 1, they count for less.
    FreeMotion(const Elements& chief_mean, const RoeFrame& frame, double end_s, double along_scale);

    // Nodes are closer together near perigee.
    std::size_t nodes() const { return times_s_.size(); }
    double time_s(std::size_t node) const { return times_s_[node]; }
    double step_s(std::size_t interval) const { return time_s(interval + 1) - time_s(interval); }
    std::size_t interval_at(double time_s) const;

    // Of the drift that has this mean ROE at this time.
    DriftElements elements_of(const Roe& roe, double drag_m_s2, double time_s) const;
    // In the chief's RTN frame.
    State state(const DriftElements& drift, std::size_t node) const;
    // The position at any time, per unit of each element.
    std::array<Vec3, kDriftElements> position_map(double time_s) const;
    // For a quick first look: each axis of the position from node `first` to before `end`.
    void positions(const DriftElements& drift, std::size_t first, std::size_t end,
                   std::array<std::vector<float>, 3>& axes) const;

private:
    std::vector<double> times_s_{0.0};
    std::vector<std::array<State, kDriftElements>> maps_;
    std::vector<std::array<Roe, kDriftElements>> roe_maps_;
    std::array<std::array<std::vector<float>, kDriftElements>, 3> coarse_maps_;
};

}  // namespace fg
