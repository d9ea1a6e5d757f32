#include "kernels/linear_model.hpp"

#include "kernels/j2_flight.hpp"

namespace fg {
namespace {

enum : std::size_t { kAxis, kPhase, kAlongApsides, kAcrossApsides, kAboutNode, kAboutApex };

// In the eccentric anomaly, Gauss's equations are slow sines and cosines whatever the eccentricity.
// Three-point Gauss-Legendre quadrature over this much of it is then good to a part in a million.
constexpr double kPieceRad = 0.7;
constexpr double kAbscissae[] = {0.1127016653792583, 0.5, 0.8872983346207417};
constexpr double kWeights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

// A quantity with its rate of change, so that velocities follow from the formulas for positions.
struct Moving {
    double value, rate;
};
Moving operator+(double a, Moving b) { return {a + b.value, b.rate}; }
Moving operator*(double a, Moving b) { return {a * b.value, a * b.rate}; }
Moving operator*(Moving a, Moving b) {
    return {a.value * b.value, a.rate * b.value + a.value * b.rate};
}
Moving inverse(Moving a) { return {1.0 / a.value, -a.rate / (a.value * a.value)}; }

State state_of(Moving radial, Moving transversal, Moving normal) {
    return {{radial.value, transversal.value, normal.value},
            {radial.rate, transversal.rate, normal.rate}};
}

double anomaly_rate(const MeanOrbit& orbit, const MeanOrbit::Place& place) {
    return orbit.anomaly_rate * orbit.eta / (place.radius * place.radius);
}

}  // namespace

LinearModel::LinearModel(const Elements& chief_mean, const RoeFrame& frame, const Roe& reference)
    : chief_(chief_mean), own_(chief_), frame_(frame), is_about_chief_(reference == Roe{}) {
    if (!is_about_chief_) own_ = MeanOrbit(frame.deputy_at(chief_mean, reference));
    const double e = own_.e, eta = own_.eta, kappa = own_.kappa, by_e = 4.0 * e / (eta * eta);
    const double p = 3.0 * own_.tilt.cos * own_.tilt.cos - 1.0;
    const double s = 2.0 * own_.tilt.sin * own_.tilt.cos;
    const Vec3 apsides = kappa * Vec3{-3.5 * p, by_e * p, -4.0 * s};
    const Vec3 anomaly = (kappa * eta) * Vec3{-3.5 * p, 0.75 * by_e * p, -3.0 * s};
    phase_rate_ = Vec3{-1.5 * own_.mean_motion, 0.0, 0.0} + anomaly + apsides;
    apsides_rate_ = e * apsides;
    tilt_rate_ = kappa * Vec3{3.5 * s, -by_e * s, 2.0 * own_.tilt.sin * own_.tilt.sin};
}

template <typename Value>
std::array<Value, 6> LinearModel::drifted(std::array<Value, 6> w, double duration_s) const {
    const auto after = [&](Vec3 rate) {
        return duration_s *
               (rate.x * w[kAxis] + rate.y * w[kAlongApsides] + rate.z * w[kAboutNode]);
    };
    w[kPhase] = w[kPhase] + after(phase_rate_);
    w[kAcrossApsides] = w[kAcrossApsides] + after(apsides_rate_);
    w[kAboutApex] = w[kAboutApex] + after(tilt_rate_);
    return w;
}

Roe LinearModel::reference_at(double time_s) const {
    if (is_about_chief_) return {};
    return frame_.roe_of(chief_.elements_at(time_s), own_.elements_at(time_s));
}

LinearModel::Bearing LinearModel::bearing(double time_s) const {
    const Angle perigee = own_.perigee_at(time_s);
    if (!frame_.is_turned()) return {{1.0, 0.0}, perigee, own_.tilt, chief_.tilt};
    const Vec3 pole = frame_.pole();
    const auto tilt_of = [&](Vec3 normal) {
        return Angle{dot(pole, normal), norm(cross(pole, normal))};
    };
    const MeanOrbit::Plane plane = own_.plane_at(time_s);
    const Vec3 node = unit(cross(pole, plane.normal));
    const Angle true_node{dot(node, plane.node), -dot(node, plane.apex)};
    return {true_node, true_node + perigee, tilt_of(plane.normal),
            tilt_of(chief_.plane_at(time_s).normal)};
}

// A turn of the node is a tilt about the apex together with a turn in the plane. The ROE do not
// count that last in the eccentricity vector, and count it in the phase by the chief's inclination.
RoeMap LinearModel::roe_map(double time_s) const {
    const auto [node, perigee, own, chief] = bearing(time_s);
    const double scale = chief_.a / own_.a;
    RoeMap map{};
    for (std::size_t column = 0; column < 6; ++column) {
        map[column][column] = 1.0;
        const Roe w = drifted(map[column], time_s);
        const Angle tilt = Angle{w[kAboutNode], w[kAboutApex]} + node;
        const double raan = tilt.sin / own.sin;
        const Angle e =
            Angle{w[kAlongApsides], w[kAcrossApsides] - own_.e * raan * own.cos} + perigee;
        map[column] = {w[kAxis],         scale * (w[kPhase] + raan * (chief.cos - own.cos)),
                       scale * e.cos,    scale * e.sin,
                       scale * tilt.cos, scale * raan * chief.sin};
    }
    return map;
}

RoeMap LinearModel::epoch_map(double time_s) const {
    const auto [node, perigee, own, chief] = bearing(time_s);
    RoeMap map{};
    for (std::size_t column = 0; column < 6; ++column) {
        Roe y{};
        y[column] = column == kAxis ? 1.0 : own_.a / chief_.a;
        const double raan = y[5] / chief.sin;
        const Angle tilt = Angle{y[4], raan * own.sin} - node, e = Angle{y[2], y[3]} - perigee;
        const Roe w{y[0],     y[1] - raan * (chief.cos - own.cos),
                    e.cos,    e.sin + own_.e * raan * own.cos,
                    tilt.cos, tilt.sin};
        map[column] = drifted(w, -time_s);
    }
    return map;
}

LinearModel::Attitude LinearModel::attitude(const MeanOrbit::Place& place) const {
    const auto inertial = [](const MeanOrbit& orbit, const MeanOrbit::Place& at) {
        const auto [node, apex, normal] = orbit.plane_at(at.time_s);
        const Vec3 radial = at.latitude.cos * node + at.latitude.sin * apex;
        const Vec3 spin = (anomaly_rate(orbit, at) + orbit.perigee_rate) * normal +
                          Vec3{0.0, 0.0, orbit.node_rate};
        return Attitude{radial, cross(normal, radial), normal, spin};
    };
    const Attitude own = inertial(own_, place);
    const Attitude chief = inertial(chief_, chief_.place_at(place.time_s));
    const auto seen = [&](Vec3 v) {
        return Vec3{dot(chief.radial, v), dot(chief.transversal, v), dot(chief.normal, v)};
    };
    return {seen(own.radial), seen(own.transversal), seen(own.normal), seen(own.spin - chief.spin)};
}

PerElement LinearModel::gauss(const MeanOrbit::Place& place) const {
    const auto [c, s] = place.anomaly;
    const double e = own_.e, eta = own_.eta, r = place.radius, p_over_r = 1.0 + e * c;
    const Vec3 across = eta * Vec3{-c, s * (1.0 + p_over_r) / p_over_r, 0.0};
    PerElement rates{(2.0 / eta) * Vec3{e * s, p_over_r, 0.0},
                     Vec3{-2.0 * r, 0.0, 0.0} + (e / (1.0 + eta)) * across,
                     eta * Vec3{s, c + (e + c) / p_over_r, 0.0},
                     across,
                     Vec3{0.0, 0.0, r * place.latitude.cos / eta},
                     Vec3{0.0, 0.0, r * place.latitude.sin / eta}};
    for (Vec3& row : rates) row = (1.0 / own_.mean_motion) * row;
    if (!is_about_chief_) {
        const Attitude own = attitude(place);
        for (Vec3& row : rates) {
            row = row.x * own.radial + row.y * own.transversal + row.z * own.normal;
        }
    }
    return drifted(rates, -place.time_s);
}

PerElement LinearModel::burn_effect(double start_s, double end_s) const {
    if (start_s == end_s) return {};
    const double first = own_.eccentric_anomaly(start_s);
    const double arc = own_.eccentric_anomaly(end_s) - first;
    // Two RTN frames turn against each other quickly at the perigee of an eccentric orbit.
    const double longest = kPieceRad * (is_about_chief_ ? 1.0 : own_.eta);
    const std::size_t pieces = piece_count(std::fabs(arc), longest);
    const double piece_rad = arc / static_cast<double>(pieces);
    PerElement sum{};
    double weights = 0.0;
    for (std::size_t piece = 0; piece < pieces; ++piece) {
        for (std::size_t point = 0; point < 3; ++point) {
            const MeanOrbit::Place place =
                own_.place(first + (static_cast<double>(piece) + kAbscissae[point]) * piece_rad);
            const double weight = kWeights[point] * place.radius;  // time goes as the radius
            const PerElement rates = gauss(place);
            for (std::size_t row = 0; row < 6; ++row) sum[row] = sum[row] + weight * rates[row];
            weights += weight;
        }
    }
    for (Vec3& row : sum) row = ((end_s - start_s) / weights) * row;
    return sum;
}

std::array<State, 6> LinearModel::state_map(double time_s) const {
    const MeanOrbit::Place place = own_.place_at(time_s);
    const double e = own_.e, eta = own_.eta, rate = anomaly_rate(own_, place);
    const auto turning = [](Angle angle, double rad_s) {
        return std::array{Moving{angle.cos, -rad_s * angle.sin},
                          Moving{angle.sin, rad_s * angle.cos}};
    };
    const auto [c, s] = turning(place.anomaly, rate);
    const auto [cos_u, sin_u] = turning(place.latitude, rate + own_.perigee_rate);
    const Moving p_over_r = 1.0 + e * c, r_over_p = inverse(p_over_r), r = (eta * eta) * r_over_p;
    const Moving lag = e * (1.0 + eta + eta * eta) / (1.0 + eta) + c * (1.0 + p_over_r);
    std::array<State, 6> map{state_of(r, {}, {}),
                             state_of((e / eta) * s, (1.0 / eta) * p_over_r, {}),
                             state_of(-1.0 * c, s * (1.0 + r_over_p), {}),
                             state_of((-1.0 / eta) * s, (-1.0 / eta) * lag * r_over_p, {}),
                             state_of({}, {}, r * sin_u),
                             state_of({}, {}, -1.0 * r * cos_u)};
    const auto add_drift = [&](std::size_t element, double Vec3::* per) {
        const State drift = phase_rate_.*per * map[kPhase] +
                            apsides_rate_.*per * map[kAcrossApsides] +
                            tilt_rate_.*per * map[kAboutApex];
        map[element] = map[element] + time_s * drift + State{{}, drift.position};
    };
    add_drift(kAxis, &Vec3::x);
    add_drift(kAlongApsides, &Vec3::y);
    add_drift(kAboutNode, &Vec3::z);
    if (is_about_chief_) return map;
    const Attitude own = attitude(place);
    const auto seen = [&](Vec3 v) {
        return v.x * own.radial + v.y * own.transversal + v.z * own.normal;
    };
    for (State& column : map) {
        const Vec3 position = seen(column.position);
        column = {position, seen(column.velocity) + cross(own.spin, position)};
    }
    return map;
}

}  // namespace fg
