// Motion near a reference orbit of any eccentricity and inclination, linear in the elements, with
// J2's secular rates. docs/method.md has the equations.
#pragma once

#include <array>

#include "kernels/mean_orbit.hpp"
#include "kernels/roe_frame.hpp"

namespace fg {

// One vector in the chief's RTN axes for each of the six elements: a 6x3 matrix by rows,
// or a 3x6 matrix by columns.
using PerElement = std::array<Vec3, 6>;
// A 6x6 matrix, by columns.
using RoeMap = std::array<Roe, 6>;

// Inside the model, a change of orbit is six "epoch elements": the changes at time zero of the
// axis, the phase, the eccentricity vector along and across the apsides, and the plane's tilt
// about the node and the apex. They are regular for every orbit, and stay constant in a coast, so
// the effects of burns simply add.
class LinearModel {
public:
    // The reference is the orbit that has `reference_roe` at time zero.
    LinearModel(const Elements& chief_mean, const RoeFrame& frame, const Roe& reference_roe = {});

    const MeanOrbit& chief() const { return chief_; }
    const RoeFrame& frame() const { return frame_; }

    // The ROE of the reference itself, which follow from the secular rates with no linearising.
    Roe reference_at(double time_s) const;
    // The change of ROE at this time per unit of each epoch element, and its inverse.
    RoeMap roe_map(double time_s) const;
    RoeMap epoch_map(double time_s) const;

    // What a unit of delta-v adds to the epoch elements, and what a unit of steady acceleration
    // adds over a span. Thrust is in the chief's RTN frame.
    PerElement impulse_effect(double time_s) const { return gauss(own_.place_at(time_s)); }
    PerElement burn_effect(double start_s, double end_s) const;

    // Position and velocity in the chief's turning RTN frame, per unit of each epoch element.
    std::array<State, 6> state_map(double time_s) const;

private:
    // The axes of the reference's RTN frame and the rate at which it turns, as the chief sees them.
    struct Attitude {
        Vec3 radial, transversal, normal, spin;
    };
    // How the reference's plane lies in the ROE's frame.
    struct Bearing {
        Angle node, perigee;  // the true node and the perigee, from the frame's node
        Angle own_tilt, chief_tilt;
    };

    PerElement gauss(const MeanOrbit::Place& place) const;
    Attitude attitude(const MeanOrbit::Place& place) const;
    Bearing bearing(double time_s) const;
    template <typename Value>
    std::array<Value, 6> drifted(std::array<Value, 6> elements, double duration_s) const;

    MeanOrbit chief_, own_;
    RoeFrame frame_;
    bool is_about_chief_;
    // The rates of the phase, the apsides and the tilt about the apex, per unit of the axis, the
    // eccentricity and the inclination.
    Vec3 phase_rate_, apsides_rate_, tilt_rate_;
};

// Deputies that keep near each other share a model.
struct DeputyModels {
    std::vector<LinearModel> distinct;
    std::vector<std::size_t> index;  // by deputy

    const LinearModel& of(std::size_t deputy) const { return distinct[index[deputy]]; }
};

inline Vec3 combine(const PerElement& rows, const Roe& weights) {
    Vec3 sum{};
    for (std::size_t element = 0; element < 6; ++element) {
        sum = sum + weights[element] * rows[element];
    }
    return sum;
}

inline PerElement operator+(PerElement a, const PerElement& b) {
    for (std::size_t element = 0; element < 6; ++element) a[element] = a[element] + b[element];
    return a;
}

inline PerElement operator-(PerElement a, const PerElement& b) {
    for (std::size_t element = 0; element < 6; ++element) a[element] = a[element] - b[element];
    return a;
}

// `Value` is a number, for a vector of elements; or a `Vec3`, for a 6x3 matrix.
template <typename Value>
std::array<Value, 6> operator*(const RoeMap& map, const std::array<Value, 6>& elements) {
    std::array<Value, 6> result{};
    for (std::size_t column = 0; column < 6; ++column) {
        for (std::size_t row = 0; row < 6; ++row) {
            result[row] = result[row] + map[column][row] * elements[column];
        }
    }
    return result;
}

// Phi: the change of ROE at one time, per unit of change at another.
inline RoeMap transition(const LinearModel& model, double from_s, double to_s) {
    const RoeMap onwards = model.roe_map(to_s);
    RoeMap result = model.epoch_map(from_s);
    for (Roe& column : result) column = onwards * column;
    return result;
}

}  // namespace fg
