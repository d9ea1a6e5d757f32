// The plant's own vectors. Nothing in this folder uses cpp_ext/kernels, which it is there to check.
#pragma once

#include <cmath>
#include <vector>

namespace plant {

struct Vector {
    double x = 0, y = 0, z = 0;
};

inline Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vector operator-(Vector a, Vector b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vector operator*(double k, Vector a) { return {k * a.x, k * a.y, k * a.z}; }
inline double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline double length(Vector a) { return std::sqrt(dot(a, a)); }
inline Vector unit(Vector a) { return (1 / length(a)) * a; }
inline Vector cross(Vector a, Vector b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline Vector turned_about_z(Vector a, double cosine, double sine) {
    return {cosine * a.x - sine * a.y, sine * a.x + cosine * a.y, a.z};
}

// True-of-date, in metres and seconds. It also holds a state's rate of change.
struct State {
    Vector position, velocity;
};

inline State operator+(const State& a, const State& b) {
    return {a.position + b.position, a.velocity + b.velocity};
}
inline State operator-(const State& a, const State& b) {
    return {a.position - b.position, a.velocity - b.velocity};
}
inline State operator*(double k, const State& a) { return {k * a.position, k * a.velocity}; }

// The chief's first.
using States = std::vector<State>;

}  // namespace plant
