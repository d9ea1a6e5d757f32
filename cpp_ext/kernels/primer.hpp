// The multipliers that give the best lower bound on delta-v. `guidance/planner/primer.py` has the
// mathematics.
#pragma once

#include <vector>

#include "kernels/linear_model.hpp"

namespace fg {

// `effects` is the final ROE per unit of delta-v at each node, and `most_m_s` what a node can give.
Roe best_multipliers(const std::vector<PerElement>& effects, const std::vector<double>& most_m_s,
                     const Roe& demand);

}  // namespace fg
