// The Earth model that every kernel shares.
#pragma once

namespace fg {

inline constexpr double kMu = 3.986004418e14;      // m^3/s^2
inline constexpr double kEarthRadius = 6378137.0;  // m
inline constexpr double kJ2 = 1.08262668e-3;
inline constexpr double kTwoPi = 6.283185307179586476925;

}  // namespace fg
