#include "kernels/terminal_rows.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/least_change.hpp"

namespace fg {
namespace {

// Share of the longest row, under which what is left of another is rounding noise.
constexpr double kRankTolerance = 1e-9;

double inner(const Roe& a, const Roe& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

// Gram-Schmidt, taking the longest remaining row first.
TerminalRows::TerminalRows(std::vector<Vec3> effects) : rows(std::move(effects)), whitening{} {
    const std::size_t burns = rows.size() / 6;
    const auto row = [&](std::size_t element) { return &rows[element * burns]; };
    const auto length2 = [&](std::size_t at) { return sum_of_dots(row(at), row(at), burns); };
    std::vector<std::size_t> left{0, 1, 2, 3, 4, 5};
    for (const std::size_t element : left) whitening[element][element] = 1.0;
    double least2 = 0.0;
    while (!left.empty()) {
        std::array<double, 6> lengths2{};
        for (const std::size_t element : left) lengths2[element] = length2(element);
        const auto longest = std::max_element(lengths2.begin(), lengths2.end());
        if (!(*longest > least2)) break;
        least2 = std::max(least2, kRankTolerance * kRankTolerance * *longest);
        const auto pivot = static_cast<std::size_t>(longest - lengths2.begin());
        left.erase(std::find(left.begin(), left.end(), pivot));
        const double scale = std::sqrt(static_cast<double>(burns) / *longest);
        for (std::size_t burn = 0; burn < burns; ++burn)
            row(pivot)[burn] = scale * row(pivot)[burn];
        for (double& entry : whitening[pivot]) entry *= scale;
        for (const std::size_t other : left) {
            const double share = sum_of_dots(row(other), row(pivot), burns) / double(burns);
            for (std::size_t burn = 0; burn < burns; ++burn) {
                row(other)[burn] = row(other)[burn] - share * row(pivot)[burn];
            }
            for (std::size_t k = 0; k < 6; ++k) whitening[other][k] -= share * whitening[pivot][k];
        }
    }
    for (const std::size_t element : left) {
        std::swap(whitening[element], immovable_[element]);
        std::fill_n(row(element), burns, Vec3{});
    }
}

Roe TerminalRows::whitened(const Roe& demand_m) const {
    Roe result;
    for (std::size_t k = 0; k < 6; ++k) result[k] = inner(whitening[k], demand_m);
    return result;
}

double TerminalRows::immovable_m(const Roe& demand_m) const {
    double most_m = 0.0;
    for (const Roe& mix : immovable_) most_m = std::max(most_m, std::fabs(inner(mix, demand_m)));
    return most_m;
}

}  // namespace fg
