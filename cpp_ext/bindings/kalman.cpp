// Bindings for the filter's arithmetic. Every array has a row for each deputy.
#include "kernels/kalman.hpp"

#include "bindings/arrays.hpp"

namespace fg::bindings {
namespace {

constexpr py::ssize_t kStates = kFilterStates;

Array spread(const Array& covariances, const Array& chief_mean, double duration_s,
             const Array& disturbances) {
    require_shape(covariances, {kAny, kStates, kStates}, "covariances");
    require_shape(disturbances, {covariances.shape(0), 3}, "disturbances");
    const FilterStep step(to_record<Elements>(chief_mean, "chief_mean"), duration_s);
    std::vector<Covariance> results = to_records<Covariance>(covariances);
    const std::vector<Disturbance> each = to_records<Disturbance>(disturbances);
    for (std::size_t deputy = 0; deputy < results.size(); ++deputy) {
        results[deputy] = step.spread(results[deputy], each[deputy]);
    }
    return to_array(results.data(), {covariances.shape(0), kStates, kStates});
}

Array noise_of_fix(const Array& chief_mean, double position_m, double velocity_m_s) {
    const auto chief = to_record<Elements>(chief_mean, "chief_mean");
    return to_array(fix_covariance(chief, position_m, velocity_m_s).data(), {6, 6});
}

py::tuple updated(const Array& states, const Array& covariances, const Array& measured,
                  const Array& noise) {
    require_shape(states, {kAny, kStates}, "states");
    const py::ssize_t deputies = states.shape(0);
    require_shape(covariances, {deputies, kStates, kStates}, "covariances");
    require_shape(measured, {deputies, 6}, "measured_m");
    require_shape(noise, {6, 6}, "noise");
    std::vector<FilterState> means = to_records<FilterState>(states);
    std::vector<Covariance> spreads = to_records<Covariance>(covariances);
    const std::vector<Roe> measured_m = to_records<Roe>(measured);
    const RoeCovariance fix_noise = to_records<RoeCovariance>(noise)[0];
    std::vector<double> surprises;
    for (std::size_t deputy = 0; deputy < means.size(); ++deputy) {
        surprises.push_back(take_in(means[deputy], spreads[deputy], measured_m[deputy], fix_noise));
    }
    return py::make_tuple(to_array(means.data(), {deputies, kStates}),
                          to_array(spreads.data(), {deputies, kStates, kStates}),
                          to_array(surprises.data(), {deputies}));
}

}  // namespace

void bind_kalman(py::module_& module) {
    module.def("spread_covariances", spread);
    module.def("fix_covariance", noise_of_fix);
    module.def("kalman_update", updated);
}

}  // namespace fg::bindings
