#include "geopotential.hpp"

#include <stdexcept>

namespace plant {
namespace {

// Unnormalised harmonics overflow not far above this.
constexpr std::size_t kMostDegree = 70;

double normalisation(std::size_t degree, std::size_t order) {
    double square = (order ? 2.0 : 1.0) * static_cast<double>(2 * degree + 1);
    for (std::size_t k = degree - order + 1; k <= degree + order; ++k) {
        square /= static_cast<double>(k);
    }
    return std::sqrt(square);
}

}  // namespace

Geopotential::Geopotential(double mu_m3_s2, double radius_m, const Coefficients& cosines,
                           const Coefficients& sines)
    : radius_m_(radius_m) {
    const std::size_t rows = cosines.size();
    if (rows > kMostDegree + 1) throw std::invalid_argument("the gravity's degree is too high");
    // The gradient of a harmonic is made of those one degree higher.
    terms_.assign(rows + 1, std::vector<Term>(rows + 1));
    for (std::size_t degree = 0; degree < rows; ++degree) {
        for (std::size_t order = 0; order <= degree; ++order) {
            const double scale = normalisation(degree, order) * mu_m3_s2 / (radius_m * radius_m);
            add(degree, order, scale * cosines[degree].at(order),
                scale * sines.at(degree).at(order));
            const double n = static_cast<double>(degree + 1), m = static_cast<double>(order);
            terms_[order][degree + 1].from_last = (2 * n - 1) / (n - m);
            terms_[order][degree + 1].from_last_but_one = (n + m - 1) / (n - m);
        }
    }
}

void Geopotential::add(std::size_t degree, std::size_t order, double cosine, double sine) {
    const auto give = [&](std::size_t to_order, double factor, const Weights& weights) {
        Weights& sum = terms_[to_order][degree + 1].weights;
        for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * weights[k];
    };
    const double span = static_cast<double>(degree - order + 1);
    give(order, -span, {0, 0, 0, 0, cosine, sine});
    give(order + 1, order ? -0.5 : -1.0, {cosine, sine, -sine, cosine, 0, 0});
    if (order) give(order - 1, 0.5 * span * (span + 1), {cosine, sine, sine, -cosine, 0, 0});
}

Vector Geopotential::acceleration_m_s2(Vector position_m) const {
    const double scale = radius_m_ / dot(position_m, position_m), ratio2 = scale * radius_m_;
    const Vector scaled = scale * position_m;
    // Each harmonic is a real multiple of the sectoral one of its order.
    double real = std::sqrt(ratio2), imaginary = 0;
    Vector total;
    for (std::size_t order = 0; order < terms_.size(); ++order) {
        const std::vector<Term>& terms = terms_[order];
        Weights sum = terms[order].weights;
        double last = 1, last_but_one = 0;
        for (std::size_t degree = order + 1; degree < terms.size(); ++degree) {
            const Term& term = terms[degree];
            const double multiple =
                term.from_last * scaled.z * last - term.from_last_but_one * ratio2 * last_but_one;
            for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += multiple * term.weights[k];
            last_but_one = last;
            last = multiple;
        }
        total = total + real * Vector{sum[0], sum[2], sum[4]} +
                imaginary * Vector{sum[1], sum[3], sum[5]};
        const double odd = static_cast<double>(2 * order + 1);
        const double next_real = odd * (scaled.x * real - scaled.y * imaginary);
        imaginary = odd * (scaled.x * imaginary + scaled.y * real);
        real = next_real;
    }
    return total;
}

}  // namespace plant
