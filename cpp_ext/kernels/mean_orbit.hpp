// A Keplerian orbit whose angles advance at J2's secular rates.
#pragma once

#include <vector>

#include "kernels/angle.hpp"
#include "kernels/elements.hpp"

namespace fg {

class MeanOrbit {
public:
    explicit MeanOrbit(const Elements& mean);

    struct Place {
        double time_s;
        double radius;            // over a
        Angle anomaly, latitude;  // both true
    };
    // The orbit's plane. The apex is a quarter of a turn past the node.
    struct Plane {
        Vec3 node, apex, normal;
    };

    Elements elements_at(double time_s) const;
    // It counts whole turns too.
    double eccentric_anomaly(double time_s) const;
    Place place(double eccentric_anomaly) const;
    Place place_at(double time_s) const { return place(eccentric_anomaly(time_s)); }
    Plane plane_at(double time_s) const;
    Angle perigee_at(double time_s) const { return angle_of(perigee_ + perigee_rate * time_s); }

    // How fast gravity changes here, in rad/s: the mean motion, if the orbit is circular.
    double pace(double time_s) const;
    // Appends the times that cut a span into steps of at most this angle of pace, and its end.
    void add_paced_times(double start_s, double end_s, double step_rad,
                         std::vector<double>& times_s) const;

    double a, e, eta;
    Angle tilt;
    double mean_motion, kappa;  // kappa is 3/4 J2 (R/p)^2 n
    double anomaly_rate, perigee_rate, node_rate;

private:
    double anomaly_, perigee_, inclination_, node_;  // at time zero
};

}  // namespace fg
