#include "atmosphere.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace plant {
namespace {

// WGS 84.
constexpr double kEquatorM = 6378137.0, kPoleM = kEquatorM * (1 - 1 / 298.257223563);
constexpr double kFocusM2 = kEquatorM * kEquatorM - kPoleM * kPoleM;

double cube(double value) { return value * value * value; }

// One round of Bowring's method, which is within a millimetre here.
double height_m(Vector position_m) {
    const double across = length({position_m.x, position_m.y, 0}), up = position_m.z;
    const Vector reduced = unit({across * kPoleM, 0, up * kEquatorM});
    const Vector normal = unit({across - kFocusM2 / kEquatorM * cube(reduced.x), 0,
                                up + kFocusM2 / kPoleM * cube(reduced.z)});
    return across * normal.x + up * normal.z - length({kEquatorM * normal.x, 0, kPoleM * normal.z});
}

}  // namespace

Atmosphere::Atmosphere(double lowest_m, double highest_m, std::vector<double> least_kg_m3,
                       std::vector<double> most_kg_m3, double bulge_lag_rad)
    : lowest_m_(lowest_m),
      highest_m_(highest_m),
      lag_cosine_(std::cos(bulge_lag_rad)),
      lag_sine_(std::sin(bulge_lag_rad)),
      log_least_(std::move(least_kg_m3)),
      log_most_(std::move(most_kg_m3)) {
    if (log_least_.size() < 2 || log_least_.size() != log_most_.size()) {
        throw std::invalid_argument("the density tables need the same heights, and at least two");
    }
    for (std::vector<double>* table : {&log_least_, &log_most_}) {
        for (double& value : *table) {
            if (!(value > 0)) throw std::invalid_argument("a tabled density is not positive");
            value = std::log(value);
        }
    }
}

Vector Atmosphere::bulge_direction(Vector sun_m) const {
    return turned_about_z(unit(sun_m), lag_cosine_, lag_sine_);
}

double Atmosphere::density_kg_m3(Vector position_m, Vector bulge) const {
    const double share = (height_m(position_m) - lowest_m_) / (highest_m_ - lowest_m_);
    if (!(share > 0 && share < 1)) return 0;
    const double place = share * static_cast<double>(log_least_.size() - 1);
    const std::size_t row = std::min(static_cast<std::size_t>(place), log_least_.size() - 2);
    const auto at_height = [&](const std::vector<double>& logs) {
        return std::exp(logs[row] +
                        (place - static_cast<double>(row)) * (logs[row + 1] - logs[row]));
    };
    const double least = at_height(log_least_), most = at_height(log_most_);
    // The sixth power of the cosine of half the angle to the bulge.
    return least + (most - least) * cube(0.5 + 0.5 * dot(unit(position_m), bulge));
}

}  // namespace plant
