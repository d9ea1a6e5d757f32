// Three-vectors, and a position with its velocity.
#pragma once

#include <cmath>

namespace fg {

struct Vec3 {
    double x, y, z;
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(double s, Vec3 a) { return {s * a.x, s * a.y, s * a.z}; }
inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(Vec3 a) { return std::sqrt(dot(a, a)); }
inline Vec3 unit(Vec3 a) { return (1.0 / norm(a)) * a; }

struct State {
    Vec3 position, velocity;
};

inline State operator+(const State& a, const State& b) {
    return {a.position + b.position, a.velocity + b.velocity};
}
inline State operator-(const State& a, const State& b) {
    return {a.position - b.position, a.velocity - b.velocity};
}
inline State operator*(double s, const State& a) { return {s * a.position, s * a.velocity}; }

// The radial, transversal and normal axes of an orbit, in inertial coordinates.
struct RtnFrame {
    explicit RtnFrame(const State& state)
        : radial(unit(state.position)),
          normal(unit(cross(state.position, state.velocity))),
          transversal(cross(normal, radial)) {}

    Vec3 from_inertial(Vec3 v) const {
        return {dot(radial, v), dot(transversal, v), dot(normal, v)};
    }

    Vec3 radial, normal, transversal;
};

// The cubic through two states `duration_s` apart, in the fraction s of that time.
struct Cubic {
    Cubic(const State& start, const State& end, double duration_s)
        : c0(start.position),
          c1(duration_s * start.velocity),
          c2(3.0 * (end.position - c0) - 2.0 * c1 - duration_s * end.velocity),
          c3(end.position - c0 - c1 - c2) {}

    Vec3 at(double s) const { return c0 + s * (c1 + s * (c2 + s * c3)); }
    Vec3 slope(double s) const { return c1 + s * (2.0 * c2 + (3.0 * s) * c3); }
    Vec3 bend(double s) const { return 2.0 * c2 + (6.0 * s) * c3; }

    Vec3 c0, c1, c2, c3;
};

}  // namespace fg
