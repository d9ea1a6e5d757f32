#include "kernels/linear_model.hpp"

#include "kernels/earth.hpp"

namespace fg {

LinearModel::LinearModel(const Elements& chief)
    : mean_motion_(std::sqrt(kMu / (chief.a * chief.a * chief.a))), latitude_at_start_(chief.u) {
    const double eta2 = 1.0 - chief.ex * chief.ex - chief.ey * chief.ey;
    const double closeness = kEarthRadius / (chief.a * eta2);
    const double kappa = 0.75 * kJ2 * closeness * closeness * mean_motion_;
    const double cos2 = std::cos(chief.i) * std::cos(chief.i);
    const double p = 3.0 * cos2 - 1.0, q = 5.0 * cos2 - 1.0, s = std::sin(2.0 * chief.i);
    latitude_rate_ = mean_motion_ + kappa * (q + std::sqrt(eta2) * p);
    perigee_rate_ = kappa * q;
    lambda_per_a_ = -1.5 * mean_motion_ - 7.0 * kappa * p;
    lambda_per_ix_ = -7.0 * kappa * s;
    iy_per_a_ = 3.5 * kappa * s;
    iy_per_ix_ = 2.0 * kappa * (1.0 - cos2);
}

Roe LinearModel::drift(const Roe& y, double duration_s) const {
    const double c = std::cos(perigee_rate_ * duration_s), s = std::sin(perigee_rate_ * duration_s);
    return {y[0],
            y[1] + (lambda_per_a_ * y[0] + lambda_per_ix_ * y[4]) * duration_s,
            c * y[2] - s * y[3],
            s * y[2] + c * y[3],
            y[4],
            y[5] + (iy_per_a_ * y[0] + iy_per_ix_ * y[4]) * duration_s};
}

PerElement LinearModel::thrust_integral(double t) const {
    const double u = latitude_at_start_ + latitude_rate_ * t;
    const double anomaly = u - perigee_rate_ * t, anomaly_rate = latitude_rate_ - perigee_rate_;
    // Integrals over time of cos u, sin u, t cos u, and the anomaly's cosine and sine.
    const double cos_u = std::sin(u) / latitude_rate_, sin_u = -std::cos(u) / latitude_rate_;
    const double t_cos_u = t * cos_u - sin_u / latitude_rate_;
    const double cos_m = std::sin(anomaly) / anomaly_rate;
    const double sin_m = -std::cos(anomaly) / anomaly_rate;
    PerElement integral{{{0.0, 2.0 * t, 0.0},
                         {-2.0 * t, -lambda_per_a_ * t * t, -lambda_per_ix_ * t_cos_u},
                         {sin_m, 2.0 * cos_m, 0.0},
                         {-cos_m, 2.0 * sin_m, 0.0},
                         {0.0, 0.0, cos_u},
                         {0.0, -iy_per_a_ * t * t, sin_u - iy_per_ix_ * t_cos_u}}};
    for (Vec3& row : integral) row = (1.0 / mean_motion_) * row;
    return integral;
}

PerElement LinearModel::position_map(double t) const {
    const double u = latitude_at_start_ + latitude_rate_ * t, c = std::cos(u), s = std::sin(u);
    return {{{1.0, 0.0, 0.0},
             {0.0, 1.0, 0.0},
             {-c, 2.0 * s, 0.0},
             {-s, -2.0 * c, 0.0},
             {0.0, 0.0, s},
             {0.0, 0.0, -c}}};
}

std::array<State, 6> LinearModel::epoch_state_map(double t) const {
    const double u = latitude_at_start_ + latitude_rate_ * t, c = std::cos(u), s = std::sin(u);
    const double anomaly = u - perigee_rate_ * t, cm = std::cos(anomaly), sm = std::sin(anomaly);
    const double w = latitude_rate_, wm = latitude_rate_ - perigee_rate_;
    const double normal_rate = w * t * s - c;  // of -t cos u
    return {{{{1.0, lambda_per_a_ * t, -iy_per_a_ * t * c},
              {0.0, lambda_per_a_, iy_per_a_ * normal_rate}},
             {{0.0, 1.0, 0.0}, {0.0, 0.0, 0.0}},
             {{-cm, 2.0 * sm, 0.0}, {wm * sm, 2.0 * wm * cm, 0.0}},
             {{-sm, -2.0 * cm, 0.0}, {-wm * cm, 2.0 * wm * sm, 0.0}},
             {{0.0, lambda_per_ix_ * t, s - iy_per_ix_ * t * c},
              {0.0, lambda_per_ix_, w * c + iy_per_ix_ * normal_rate}},
             {{0.0, 0.0, -c}, {0.0, 0.0, w * s}}}};
}

}  // namespace fg
