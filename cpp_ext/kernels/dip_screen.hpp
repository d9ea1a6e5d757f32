// Finds the few intervals between nodes in which a pair of bodies may pass close.
//
// A large formation's states do not fit in the cache, so it keeps two smaller copies. Positions in
// 16 bits dismiss nearly every interval, and states in single precision most of the rest.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "kernels/vec3.hpp"

namespace fg {

class DipScreen {
public:
    DipScreen() = default;
    // Positions are counted in `grain_m`. No pair may move 16,000 grains within an interval.
    DipScreen(std::size_t bodies, std::size_t nodes, double grain_m);

    void store(std::size_t body, std::size_t node, const State& state) {
        const auto [p, v] = state;
        const double values[] = {p.x, p.y, p.z, v.x, v.y, v.z};
        for (std::size_t axis = 0; axis < 6; ++axis) {
            states_[(body * 6 + axis) * row_length_ + node] = static_cast<float>(values[axis]);
        }
        // These wrap round, which leaves the gap of a near pair exact.
        for (std::size_t axis = 0; axis < 3; ++axis) {
            grains_[(body * 3 + axis) * row_length_ + node] =
                static_cast<std::uint16_t>(std::llrint(values[axis] * grains_per_m_));
        }
    }

    // Adds the intervals in which the pair stops closing, and may come within range.
    void find_dips(std::size_t body, std::size_t other, double within_m,
                   std::vector<std::size_t>& intervals) const;

private:
    void find_dips_in_block(std::size_t body, std::size_t other, std::size_t node, float limit_m2,
                            std::vector<std::size_t>& intervals) const;

    std::size_t intervals_ = 0, row_length_ = 0;
    double grains_per_m_ = 0.0;
    // Both are [body][axis][node], with padded rows.
    std::vector<std::uint16_t> grains_;
    std::vector<float> states_;
};

}  // namespace fg
