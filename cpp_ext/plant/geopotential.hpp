// Spherical-harmonic gravity, by Cunningham's recursion, which has no trouble at the poles.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "vector.hpp"

namespace plant {

class Geopotential {
public:
    // Fully normalised: row n has the orders from 0 to n.
    using Coefficients = std::vector<std::vector<double>>;

    Geopotential(double mu_m3_s2, double radius_m, const Coefficients& cosines,
                 const Coefficients& sines);

    // In Earth-fixed axes.
    Vector acceleration_m_s2(Vector position_m) const;

private:
    // What one solid harmonic's real and imaginary parts add to x, y and z.
    using Weights = std::array<double, 6>;
    struct Term {
        double from_last = 0, from_last_but_one = 0;
        Weights weights{};
    };

    void add(std::size_t degree, std::size_t order, double cosine, double sine);

    double radius_m_;
    std::vector<std::vector<Term>> terms_;  // [order][degree]
};

}  // namespace plant
