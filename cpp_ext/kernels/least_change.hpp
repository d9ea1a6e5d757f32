// The weighted least-squares change of one deputy's burns that meets some linear conditions.
#pragma once

#include <vector>

#include "kernels/vec3.hpp"

namespace fg {

using Thrust = std::vector<Vec3>;  // one acceleration for each burn

// What a burn may be, unless it is off.
struct ThrustRange {
    double least, most;
};

// A burn turns in proportion to its size and grows in proportion to its headroom, so one that
// is off stays off, and one at either end of its range only turns.
class LeastChange {
public:
    LeastChange(const Thrust& thrust, const std::vector<double>& durations_s,
                const ThrustRange* limits);

    void reserve(std::size_t more_rows);

    // `row . change = shortfall`. All equalities come before any soft row.
    void add_equality(const Vec3* row, double shortfall);
    // `row . change >= shortfall`, at a delta-v of half the stiffness times the breach squared.
    void add_soft_row(const Vec3* row, double shortfall);

    // `descent` adds that much of a reweighted step down the gradient of delta-v.
    Thrust solve(double stiffness, double descent);

private:
    struct FreeBurn {
        std::size_t index;
        Vec3 axis;
        double weight, throttle;
    };

    std::vector<double> multipliers(const std::vector<std::size_t>& active, double stiffness,
                                    const std::vector<double>& shortfalls);
    const Vec3* row(std::size_t index) const { return rows_.data() + starts_[index]; }
    const Vec3* weighted(std::size_t index) const { return weighted_.data() + starts_[index]; }
    std::size_t length_of(std::size_t index) const { return starts_[index + 1] - starts_[index]; }

    std::size_t burns_, equalities_ = 0;
    std::vector<FreeBurn> free_;
    std::vector<Vec3> descent_, rows_, weighted_;  // over the free burns only
    std::vector<double> shortfalls_, descended_;   // by row; and what a whole descent does for it
    // A row is stored only as far as it reaches: burns after a close approach cannot move it.
    std::vector<std::size_t> starts_{0};  // of each row, and then the end of the last
    std::vector<double> products_;        // of rows, as far as they are known; NaN for the rest
};

double sum_of_dots(const Vec3* a, const Vec3* b, std::size_t count);

}  // namespace fg
