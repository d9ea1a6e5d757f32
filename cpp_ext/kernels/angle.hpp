// An angle held as its cosine and sine, so that sums cost no trigonometry. Adding one to any other
// pair of numbers turns that vector.
#pragma once

#include <cmath>

namespace fg {

struct Angle {
    double cos, sin;
};

inline Angle angle_of(double radians) { return {std::cos(radians), std::sin(radians)}; }
inline Angle operator+(Angle a, Angle b) {
    return {a.cos * b.cos - a.sin * b.sin, a.sin * b.cos + a.cos * b.sin};
}
inline Angle operator-(Angle a, Angle b) { return a + Angle{b.cos, -b.sin}; }

}  // namespace fg
