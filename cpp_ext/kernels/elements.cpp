#include "kernels/elements.hpp"

#include "kernels/earth.hpp"

namespace fg {
namespace {

constexpr int kMaxKeplerSteps = 30;
// Each pass gains a factor of about J2: four leave well under a micrometre.
constexpr int kInversionPasses = 4;

double wrap(double angle) { return std::remainder(angle, kTwoPi); }

// An angle held as its cosine and sine, so that sums cost no trigonometry.
struct Angle {
    double cos, sin;
};
Angle angle_of(double radians) { return {std::cos(radians), std::sin(radians)}; }
Angle operator+(Angle a, Angle b) {
    return {a.cos * b.cos - a.sin * b.sin, a.sin * b.cos + a.cos * b.sin};
}
Angle operator-(Angle a, Angle b) { return a + Angle{b.cos, -b.sin}; }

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

// Osculating less mean elements. Terms in 1/e are combined by hand, so e = 0 is regular.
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

Elements shifted(const Elements& el, double sign, const Elements& by) {
    return {el.a + sign * by.a,   el.u + sign * by.u, el.ex + sign * by.ex,
            el.ey + sign * by.ey, el.i + sign * by.i, el.raan + sign * by.raan};
}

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

Elements osculating_from_mean(const Elements& mean) {
    return shifted(mean, 1.0, short_period_terms(mean));
}

Elements mean_from_osculating(const Elements& osculating) {
    Elements mean = osculating;
    for (int pass = 0; pass < kInversionPasses; ++pass) {
        mean = shifted(osculating, -1.0, short_period_terms(mean));
    }
    return mean;
}

Roe roe_from_elements(const Elements& chief, const Elements& deputy) {
    const double d_raan = wrap(deputy.raan - chief.raan);
    return {deputy.a - chief.a,
            chief.a * wrap(deputy.u - chief.u + d_raan * std::cos(chief.i)),
            chief.a * (deputy.ex - chief.ex),
            chief.a * (deputy.ey - chief.ey),
            chief.a * (deputy.i - chief.i),
            chief.a * d_raan * std::sin(chief.i)};
}

Elements elements_from_roe(const Elements& chief, const Roe& roe) {
    const double d_raan = roe[5] / (chief.a * std::sin(chief.i));
    return shifted(chief, 1.0,
                   {roe[0], roe[1] / chief.a - d_raan * std::cos(chief.i), roe[2] / chief.a,
                    roe[3] / chief.a, roe[4] / chief.a, d_raan});
}

void mean_roe_from_states(const State* states, std::size_t count, Roe* out) {
    const Elements chief = mean_from_osculating(elements_from_state(states[0]));
    for (std::size_t body = 1; body < count; ++body) {
        out[body - 1] =
            roe_from_elements(chief, mean_from_osculating(elements_from_state(states[body])));
    }
}

}  // namespace fg
