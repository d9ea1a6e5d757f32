#include "kernels/mean_orbit.hpp"

#include <algorithm>

#include "kernels/earth.hpp"
#include "kernels/j2_flight.hpp"

namespace fg {
namespace {

constexpr int kMaxKeplerSteps = 30;

}  // namespace

MeanOrbit::MeanOrbit(const Elements& mean)
    : a(mean.a),
      e(std::sqrt(mean.ex * mean.ex + mean.ey * mean.ey)),
      eta(std::sqrt(1.0 - e * e)),
      tilt(angle_of(mean.i)),
      mean_motion(std::sqrt(kMu / (a * a * a))),
      perigee_(std::atan2(mean.ey, mean.ex)),
      inclination_(mean.i),
      node_(mean.raan) {
    const double closeness = kEarthRadius / (a * eta * eta), cos2 = tilt.cos * tilt.cos;
    kappa = 0.75 * kJ2 * closeness * closeness * mean_motion;
    anomaly_rate = mean_motion + kappa * eta * (3.0 * cos2 - 1.0);
    perigee_rate = kappa * (5.0 * cos2 - 1.0);
    node_rate = -2.0 * kappa * tilt.cos;
    anomaly_ = mean.u - perigee_;
}

Elements MeanOrbit::elements_at(double t) const {
    const Angle perigee = perigee_at(t);
    return {a,
            anomaly_ + perigee_ + (anomaly_rate + perigee_rate) * t,
            e * perigee.cos,
            e * perigee.sin,
            inclination_,
            node_ + node_rate * t};
}

double MeanOrbit::eccentric_anomaly(double time_s) const {
    const double mean = anomaly_ + anomaly_rate * time_s;
    double lead = 0.0;
    for (int pass = 0; pass < kMaxKeplerSteps; ++pass) {
        const Angle now = angle_of(mean + lead);
        const double step = (e * now.sin - lead) / (1.0 - e * now.cos);
        lead = std::clamp(lead + step, -e, e);
        if (e * step * step < 1e-13) break;  // about Newton's next error
    }
    return mean + lead;
}

MeanOrbit::Place MeanOrbit::place(double eccentric_anomaly) const {
    const Angle eccentric = angle_of(eccentric_anomaly);
    const double time_s = (eccentric_anomaly - e * eccentric.sin - anomaly_) / anomaly_rate;
    const double radius = 1.0 - e * eccentric.cos;
    const Angle anomaly{(eccentric.cos - e) / radius, eta * eccentric.sin / radius};
    return {time_s, radius, anomaly, anomaly + perigee_at(time_s)};
}

MeanOrbit::Plane MeanOrbit::plane_at(double time_s) const {
    const Angle raan = angle_of(node_ + node_rate * time_s);
    const Vec3 node{raan.cos, raan.sin, 0.0};
    const Vec3 apex{-raan.sin * tilt.cos, raan.cos * tilt.cos, tilt.sin};
    return {node, apex, cross(node, apex)};
}

double MeanOrbit::pace(double time_s) const {
    const double near = 1.0 / (1.0 - e * std::cos(eccentric_anomaly(time_s)));
    return mean_motion * near * std::sqrt(std::max(2.0 * near - 1.0, near));
}

void MeanOrbit::add_paced_times(double start_s, double end_s, double step_rad,
                                std::vector<double>& times_s) const {
    for (std::size_t left = 0; left != 1;) {
        left = piece_count(end_s - start_s, step_rad / pace(start_s));
        start_s = left == 1 ? end_s : start_s + (end_s - start_s) / static_cast<double>(left);
        times_s.push_back(start_s);
    }
}

}  // namespace fg
