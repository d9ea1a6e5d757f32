#include "kernels/elements.hpp"

#include <algorithm>
#include <array>

#include "kernels/angle.hpp"
#include "kernels/earth.hpp"

namespace fg {
namespace {

constexpr int kMaxKeplerSteps = 30;
// Each pass gains a factor of about J2, or of a hundred at the low perigee of a high orbit. They
// end with a change this small, as a share of the orbit: the next would be under a millimetre.
constexpr int kMinInversionPasses = 4, kMaxInversionPasses = 8;
constexpr double kSettled = 1e-9;

// Where the satellite is in its plane, with x towards the ascending node.
struct InPlane {
    double radius;   // over a
    Angle latitude;  // true argument of latitude
};

InPlane solve_kepler(const Elements& el, Angle mean_latitude, double eta) {
    Angle eccentric = mean_latitude;
    double lead = 0.0;  // eccentric less mean argument of latitude
    for (int pass = 0; pass < kMaxKeplerSteps; ++pass) {
        const double step = (el.ex * eccentric.sin - el.ey * eccentric.cos - lead) /
                            (1.0 - el.ex * eccentric.cos - el.ey * eccentric.sin);
        lead += std::fmax(-1.0, std::fmin(1.0, step));
        eccentric = mean_latitude + angle_of(lead);
        if (std::fabs(step) < 1e-8) break;  // Newton's next error is its square
    }
    const double shift = (el.ex * eccentric.sin - el.ey * eccentric.cos) / (1.0 + eta);
    const double radius = 1.0 - el.ex * eccentric.cos - el.ey * eccentric.sin;
    return {radius,
            {(eccentric.cos - el.ex + el.ey * shift) / radius,
             (eccentric.sin - el.ey - el.ex * shift) / radius}};
}

// Either set of six elements. The first is the semi-major axis, and the rest are of order one.
using Six = std::array<double, 6>;

Six six_of(const Elements& el) { return {el.a, el.u, el.ex, el.ey, el.i, el.raan}; }
Elements elements_of(const Six& x) { return {x[0], x[1], x[2], x[3], x[4], x[5]}; }

Six sum(Six x, const Six& y) {
    for (std::size_t k = 0; k < 6; ++k) x[k] += y[k];
    return x;
}

// The x for which x + terms(x) is `osculating`.
template <typename Terms>
Six inverted(const Six& osculating, Terms terms) {
    Six mean = osculating;
    for (int pass = 0; pass < kMaxInversionPasses; ++pass) {
        const Six found = terms(mean);
        double change = 0.0;
        for (std::size_t k = 0; k < 6; ++k) {
            const double next = osculating[k] - found[k];
            change = std::max(change, std::fabs(next - mean[k]) / (k == 0 ? next : 1.0));
            mean[k] = next;
        }
        if (pass + 1 >= kMinInversionPasses && change < kSettled) break;
    }
    return mean;
}

// The axis, the mean longitude, the eccentricity vector and the tilt vector. Longitudes are
// measured in the sense of the motion, so that a retrograde orbit is regular too.
class Equinoctial {
public:
    explicit Equinoctial(const Elements& near) : sense_(near.i < kTwoPi / 4 ? 1.0 : -1.0) {}

    Six from(const Elements& el) const {
        const Angle node = angle_of(el.raan), e = turned({el.ex, el.ey}, node);
        return {el.a,  el.u + sense_ * el.raan, e.cos,
                e.sin, tilt(el.i) * node.cos,   tilt(el.i) * node.sin};
    }

    Elements back(const Six& x) const {
        const double raan = std::atan2(x[5], x[4]);
        const Angle e = turned({x[2], x[3]}, angle_of(-raan));
        return {x[0], x[1] - sense_ * raan, e.cos, e.sin, tilt(std::hypot(x[4], x[5])), raan};
    }

    Six terms(const Six& x) const {
        const Elements el = back(x), d = short_period_terms(el);
        const double turn = sense_ * d.raan;
        const Angle node = angle_of(el.raan);
        const Angle e = turned({d.ex - turn * el.ey, d.ey + turn * el.ex}, node);
        const Angle plane = Angle{sense_ * d.i, tilt(el.i) * d.raan} + node;
        return {d.a, d.u + turn, e.cos, e.sin, plane.cos, plane.sin};
    }

private:
    double tilt(double inclination) const {
        return sense_ > 0.0 ? inclination : kTwoPi / 2 - inclination;
    }
    Angle turned(Angle vector, Angle node) const {
        return vector + Angle{node.cos, sense_ * node.sin};
    }

    double sense_;
};

}  // namespace

State state_from_elements(const Elements& el) {
    const double eta2 = 1.0 - el.ex * el.ex - el.ey * el.ey;
    const InPlane place = solve_kepler(el, angle_of(el.u), std::sqrt(eta2));
    const Angle raan = angle_of(el.raan), tilt = angle_of(el.i), latitude = place.latitude;
    const Vec3 node{raan.cos, raan.sin, 0.0};
    const Vec3 apex{-raan.sin * tilt.cos, raan.cos * tilt.cos, tilt.sin};
    const double speed = std::sqrt(kMu / (el.a * eta2));
    return {(el.a * place.radius) * (latitude.cos * node + latitude.sin * apex),
            speed * ((latitude.cos + el.ex) * apex - (latitude.sin + el.ey) * node)};
}

Elements elements_from_state(const State& state) {
    const Vec3 r = state.position, v = state.velocity, momentum = cross(r, v);
    const double radius = norm(r);
    const double a = 1.0 / (2.0 / radius - dot(v, v) / kMu);
    const double off_axis = std::sqrt(momentum.x * momentum.x + momentum.y * momentum.y);
    const Vec3 node = off_axis > 0.0 ? Vec3{-momentum.y / off_axis, momentum.x / off_axis, 0.0}
                                     : Vec3{1.0, 0.0, 0.0};
    const Vec3 apex = cross(unit(momentum), node);
    const Vec3 eccentricity = (1.0 / kMu) * cross(v, momentum) - (1.0 / radius) * r;
    const double ex = dot(eccentricity, node), ey = dot(eccentricity, apex);
    const double lead = dot(r, v) / std::sqrt(kMu * a);  // e sin E
    const double shift = lead / (1.0 + std::sqrt(1.0 - ex * ex - ey * ey));
    const double eccentric =
        std::atan2(dot(r, apex) / a + ey + ex * shift, dot(r, node) / a + ex - ey * shift);
    return {
        a, eccentric - lead, ex, ey, std::atan2(off_axis, momentum.z), std::atan2(node.y, node.x)};
}

// Terms in 1/e are combined by hand, so e = 0 is regular.
Elements short_period_terms(const Elements& mean) {
    const double e = std::sqrt(mean.ex * mean.ex + mean.ey * mean.ey);
    const double eta2 = 1.0 - e * e, eta = std::sqrt(eta2);
    const Angle perigee = e > 1e-100 ? Angle{mean.ex / e, mean.ey / e} : Angle{1.0, 0.0};
    const Angle mean_latitude = angle_of(mean.u), tilt = angle_of(mean.i);
    const InPlane place = solve_kepler(mean, mean_latitude, eta);

    // With w the argument of perigee and f the true anomaly: 2w + f, 2w + 2f and 2w + 3f.
    const Angle f = place.latitude - perigee;
    const Angle two = place.latitude + place.latitude, one = two - f, three = two + f;
    const Angle ahead = place.latitude - mean_latitude;
    const double centre = std::atan2(ahead.sin, ahead.cos) + e * f.sin;

    const double c2 = tilt.cos * tilt.cos, s2 = 1.0 - c2, zonal = 3.0 * c2 - 1.0;
    const double gamma = 0.5 * kJ2 * (kEarthRadius / mean.a) * (kEarthRadius / mean.a);
    const double gamma_p = gamma / (eta2 * eta2);
    const double near = 1.0 / place.radius, near3 = near * near * near;
    const double cosines = 3.0 * two.cos + 3.0 * e * one.cos + e * three.cos;
    const double sines = 3.0 * two.sin + 3.0 * e * one.sin + e * three.sin;
    const double cubic = f.cos * (3.0 + e * f.cos * (3.0 + e * f.cos));
    const double radial = near * near * eta2 + near;

    const double d_e = 0.5 * gamma_p *
                       (zonal * (e * eta + e / (1.0 + eta) + cubic) +
                        3.0 * s2 * (e + cubic) * two.cos - eta2 * s2 * (3.0 * one.cos + three.cos));
    const double apsidal =
        0.25 * gamma_p * eta2 *
        (2.0 * zonal * (radial + 1.0) * f.sin +
         3.0 * s2 * ((1.0 - radial) * one.sin + (radial + 1.0 / 3.0) * three.sin));
    const double rotation =
        0.25 * gamma_p * (6.0 * (5.0 * c2 - 1.0) * centre + (3.0 - 5.0 * c2) * sines);
    const double e_d_perigee = apsidal + e * rotation;

    return {mean.a * gamma * (zonal * (near3 - 1.0 / (eta2 * eta)) + 3.0 * s2 * near3 * two.cos),
            rotation + apsidal * e / (1.0 + eta),
            d_e * perigee.cos - e_d_perigee * perigee.sin,
            d_e * perigee.sin + e_d_perigee * perigee.cos,
            0.5 * gamma_p * tilt.cos * tilt.sin * cosines,
            -0.5 * gamma_p * tilt.cos * (6.0 * centre - sines)};
}

Elements osculating_from_mean(const Elements& mean) {
    return elements_of(sum(six_of(mean), six_of(short_period_terms(mean))));
}

Elements mean_from_osculating(const Elements& osculating) {
    const auto terms = [](const Six& x) { return six_of(short_period_terms(elements_of(x))); };
    return elements_of(inverted(six_of(osculating), terms));
}

Elements equatorial_osculating_from_mean(const Elements& mean) {
    const Equinoctial set(mean);
    const Six x = set.from(mean);
    return set.back(sum(x, set.terms(x)));
}

Elements equatorial_mean_from_osculating(const Elements& osculating) {
    const Equinoctial set(osculating);
    return set.back(inverted(set.from(osculating), [&](const Six& x) { return set.terms(x); }));
}

}  // namespace fg
