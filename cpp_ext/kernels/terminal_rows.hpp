// The six terminal equalities, conditioned for a solver.
#pragma once

#include <vector>

#include "kernels/linear_model.hpp"

namespace fg {

// `effects . thrust = demand`, restated as `rows . thrust = whitening demand`. The new rows are
// orthogonal, with entries of order one; the along-track one is otherwise hundreds of times the
// rest. A mix of elements that no burn can move, as with a single burn, gets a zero row.
class TerminalRows {
public:
    // `effects` is [element][burn].
    explicit TerminalRows(std::vector<Vec3> effects);

    Roe whitened(const Roe& demand_m) const;
    // The largest miss that is left when the other rows are met.
    double immovable_m(const Roe& demand_m) const;

    std::vector<Vec3> rows;
    std::array<Roe, 6> whitening;  // by rows

private:
    std::array<Roe, 6> immovable_{};  // by rows
};

}  // namespace fg
