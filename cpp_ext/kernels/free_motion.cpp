#include "kernels/free_motion.hpp"

#include <algorithm>

#include "kernels/earth.hpp"
#include "kernels/j2_flight.hpp"
#include "kernels/mean_orbit.hpp"
#include "kernels/vector_code.hpp"

namespace fg {
namespace {

// Cubics between nodes are then good to a few parts in a hundred thousand.
constexpr double kNodesPerOrbit = 24.0;
// How far the nearby bodies stray: well above rounding, and well inside the linear range.
constexpr double kProbeM = 20.0;

// Gaussian elimination, by columns. The matrix is near a rotation plus a shear, and never singular.
Roe solved(std::array<Roe, kDriftElements> columns, Roe wanted) {
    for (std::size_t pivot = 0; pivot < 6; ++pivot) {
        std::size_t best = pivot;
        for (std::size_t row = pivot + 1; row < 6; ++row) {
            if (std::fabs(columns[pivot][row]) > std::fabs(columns[pivot][best])) best = row;
        }
        for (Roe& column : columns) std::swap(column[pivot], column[best]);
        std::swap(wanted[pivot], wanted[best]);
        for (std::size_t row = 0; row < 6; ++row) {
            if (row == pivot) continue;
            const double factor = columns[pivot][row] / columns[pivot][pivot];
            for (Roe& column : columns) column[row] -= factor * column[pivot];
            wanted[row] -= factor * wanted[pivot];
        }
    }
    for (std::size_t row = 0; row < 6; ++row) wanted[row] /= columns[row][row];
    return wanted;
}

}  // namespace

FreeMotion::FreeMotion(const Elements& chief, const RoeFrame& roe_frame, double end_s,
                       double along_scale) {
    const MeanOrbit orbit(chief);
    const double mean_motion = orbit.mean_motion, step_rad = kTwoPi / kNodesPerOrbit;
    orbit.add_paced_times(0.0, end_s + 2.0 * step_rad / orbit.pace(end_s), step_rad, times_s_);
    const std::size_t nodes = times_s_.size();
    DriftElements sizes;
    sizes.fill(kProbeM);
    sizes[0] /= 1.0 + 1.5 * mean_motion * end_s;
    sizes[6] /= 1.5 * end_s * end_s;
    std::vector<State> states(1 + kDriftElements, roe_frame.state_of(chief));
    for (std::size_t element = 0; element < 6; ++element) {
        Roe roe{};
        roe[element] = sizes[element];
        states[1 + element] = roe_frame.state_of(roe_frame.deputy_at(chief, roe));
    }
    std::vector<double> drag_m_s2(kDriftElements);
    drag_m_s2[6] = sizes[6];
    const Manoeuvre drifting(states, {0.0, 0.0, end_s}, std::vector<Vec3>(kDriftElements),
                             drag_m_s2);
    J2Flight flight(drifting);
    maps_.resize(nodes);
    roe_maps_.resize(nodes);
    for (std::size_t node = 0; node < nodes; ++node) {
        if (node > 0) flight.advance(1, step_s(node - 1));
        roe_frame.mean_formation(flight.states().data(), states.size(), roe_maps_[node].data());
        const RotatingFrame frame(flight.states()[0]);
        for (std::size_t element = 0; element < kDriftElements; ++element) {
            for (double& value : roe_maps_[node][element]) value /= sizes[element];
            State& map = maps_[node][element];
            map = (1.0 / sizes[element]) * frame.relative(flight.states()[1 + element]);
            map.position.y *= along_scale;
            map.velocity.y *= along_scale;
            coarse_maps_[0][element].push_back(static_cast<float>(map.position.x));
            coarse_maps_[1][element].push_back(static_cast<float>(map.position.y));
            coarse_maps_[2][element].push_back(static_cast<float>(map.position.z));
        }
    }
}

std::size_t FreeMotion::interval_at(double time_s) const { return interval_in(times_s_, time_s); }

DriftElements FreeMotion::elements_of(const Roe& roe, double drag_m_s2, double time_s) const {
    const std::size_t at = interval_at(time_s);
    const double share = (time_s - times_s_[at]) / step_s(at);
    std::array<Roe, kDriftElements> columns = roe_maps_[at];
    for (std::size_t column = 0; column < kDriftElements; ++column) {
        for (std::size_t row = 0; row < 6; ++row) {
            columns[column][row] += share * (roe_maps_[at + 1][column][row] - columns[column][row]);
        }
    }
    Roe undragged = roe;
    for (std::size_t row = 0; row < 6; ++row) undragged[row] -= drag_m_s2 * columns[6][row];
    const Roe y = solved(columns, undragged);
    return {y[0], y[1], y[2], y[3], y[4], y[5], drag_m_s2};
}

State FreeMotion::state(const DriftElements& drift, std::size_t node) const {
    State sum{};
    for (std::size_t element = 0; element < kDriftElements; ++element) {
        sum = sum + drift[element] * maps_[node][element];
    }
    return sum;
}

std::array<Vec3, kDriftElements> FreeMotion::position_map(double time_s) const {
    const std::size_t at = interval_at(time_s);
    std::array<Vec3, kDriftElements> map;
    for (std::size_t element = 0; element < kDriftElements; ++element) {
        map[element] = Cubic(maps_[at][element], maps_[at + 1][element], step_s(at))
                           .at((time_s - times_s_[at]) / step_s(at));
    }
    return map;
}

FG_VECTOR_CODE void FreeMotion::positions(const DriftElements& drift, std::size_t first,
                                          std::size_t end,
                                          std::array<std::vector<float>, 3>& axes) const {
    std::array<float, kDriftElements> weights;
    std::transform(drift.begin(), drift.end(), weights.begin(),
                   [](double value) { return static_cast<float>(value); });
    for (std::size_t axis = 0; axis < 3; ++axis) {
        float* __restrict out = axes[axis].data();
        std::array<const float*, kDriftElements> maps;
        for (std::size_t element = 0; element < kDriftElements; ++element) {
            maps[element] = coarse_maps_[axis][element].data();
        }
        for (std::size_t at = first; at < end; ++at) {
            float sum = 0.0F;
            for (std::size_t element = 0; element < kDriftElements; ++element) {
                sum += weights[element] * maps[element][at];
            }
            out[at] = sum;
        }
    }
}

}  // namespace fg
