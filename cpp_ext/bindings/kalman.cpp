// Bindings for the filter's arithmetic. Every array has a row for each deputy.
#include "bindings/arrays.hpp"
#include "kernels/filter.hpp"

namespace fg::bindings {
namespace {

constexpr py::ssize_t kStates = kFilterStates;

Roe roe_in(const FilterState& state) {
    return {state[0], state[1], state[2], state[3], state[4], state[5]};
}

py::ssize_t deputies_of(const py::array& states, const py::array& covariances) {
    require_shape(states, {kAny, kStates}, "states");
    require_shape(covariances, {states.shape(0), kStates, kStates}, "covariances");
    return states.shape(0);
}

Array predicted(const RoeFrame& frame, const Array& chief_mean, ArrayInPlace states,
                ArrayInPlace covariances, ArrayInPlace healthy_covariances, const Array& known_drag,
                double start_s, double end_s, const py::object& burn, const Array& tuning) {
    const py::ssize_t deputies = deputies_of(states, covariances);
    deputies_of(states, healthy_covariances);
    require_shape(known_drag, {deputies}, "known_drag_m_s2");
    const Estimates estimates{static_cast<std::size_t>(deputies),
                              records_to_fill<FilterState>(states),
                              records_to_fill<Covariance>(covariances),
                              records_to_fill<Covariance>(healthy_covariances), known_drag.data()};
    const auto predict_with = [&](const CommandedBurn* commanded) {
        const Elements chief =
            predict(frame, to_record<Elements>(chief_mean, "chief_mean"), estimates,
                    {start_s, end_s}, commanded, to_record<FilterTuning>(tuning, "tuning"));
        return to_array(&chief, {6});
    };
    if (burn.is_none()) return predict_with(nullptr);
    const auto [spans, thrust, efficiency] = burn.cast<std::tuple<Array, Array, Array>>();
    require_shape(spans, {deputies, 2}, "times_s");
    require_shape(thrust, {deputies, 3}, "commanded");
    require_shape(efficiency, {deputies}, "efficiency");
    const CommandedBurn commanded{records_in<Span>(spans), records_in<Vec3>(thrust),
                                  efficiency.data()};
    return predict_with(&commanded);
}

Array credible_drags(const Array& states, const Array& covariances, const Array& known,
                     double sigmas) {
    Array drags(deputies_of(states, covariances));
    require_shape(known, {drags.size()}, "known_drag_m_s2");
    for (py::ssize_t deputy = 0; deputy < drags.size(); ++deputy) {
        drags.mutable_data()[deputy] = credible_drag_m_s2(
            records_in<FilterState>(states)[deputy], records_in<Covariance>(covariances)[deputy],
            known.data()[deputy], sigmas);
    }
    return drags;
}

// The share of each command that has come, and its standard deviation: infinite with no command.
py::tuple deliveries(const Array& states, const Array& covariances, const Array& commanded,
                     const Array& efficiency) {
    const py::ssize_t deputies = deputies_of(states, covariances);
    require_shape(commanded, {deputies, 3}, "commanded");
    require_shape(efficiency, {deputies}, "efficiency");
    Array shares(deputies), sigmas(deputies);
    for (py::ssize_t deputy = 0; deputy < deputies; ++deputy) {
        const auto [error, sigma] = burn_error_share(records_in<FilterState>(states)[deputy],
                                                     records_in<Covariance>(covariances)[deputy],
                                                     records_in<Vec3>(commanded)[deputy]);
        shares.mutable_data()[deputy] = efficiency.data()[deputy] + error;
        sigmas.mutable_data()[deputy] = sigma;
    }
    return py::make_tuple(shares, sigmas);
}

// With no random walks.
Array spread(const RoeFrame& frame, const Array& chief_mean, const Array& states,
             const Array& covariances, double duration_s, const Array& is_firing) {
    const py::ssize_t deputies = deputies_of(states, covariances);
    require_shape(is_firing, {deputies}, "is_firing");
    const auto chief = to_record<Elements>(chief_mean, "chief_mean");
    std::vector<Covariance> results = to_records<Covariance>(covariances);
    for (std::size_t deputy = 0; deputy < results.size(); ++deputy) {
        const LinearModel model(chief, frame, roe_in(records_in<FilterState>(states)[deputy]));
        results[deputy] = FilterStep(model, duration_s)
                              .spread(results[deputy], {is_firing.data()[deputy], 0.0, 0.0, 0.0});
    }
    return to_array(results.data(), {deputies, kStates, kStates});
}

Array partials(const RoeFrame& frame, const Array& chief_mean, const Array& roe) {
    const RoeMap columns = roe_partials(frame, to_record<Elements>(chief_mean, "chief_mean"),
                                        to_record<Roe>(roe, "roe_m"));
    return to_array(columns.data(), {6, 6});
}

Array noise_of_fixes(const RoeFrame& frame, const Array& chief_mean, const Array& roe,
                     double position_m, double velocity_m_s) {
    require_shape(roe, {kAny, 6}, "roe_m");
    const auto noises = fix_covariances(frame, to_record<Elements>(chief_mean, "chief_mean"),
                                        to_records<Roe>(roe), position_m, velocity_m_s);
    return to_array(noises.data(), {roe.shape(0), 6, 6});
}

py::tuple updated(const Array& states, const Array& covariances, const Array& measured,
                  const Array& noises) {
    const py::ssize_t deputies = deputies_of(states, covariances);
    require_shape(measured, {deputies, 6}, "measured_m");
    require_shape(noises, {deputies, 6, 6}, "noises");
    Array means = to_array(states.data(), {deputies, kStates}), surprises(deputies);
    Array spreads = to_array(covariances.data(), {deputies, kStates, kStates});
    for (py::ssize_t deputy = 0; deputy < deputies; ++deputy) {
        surprises.mutable_data()[deputy] =
            take_in(records_to_fill<FilterState>(means)[deputy],
                    records_to_fill<Covariance>(spreads)[deputy], records_in<Roe>(measured)[deputy],
                    records_in<RoeCovariance>(noises)[deputy]);
    }
    return py::make_tuple(means, spreads, surprises);
}

}  // namespace

void bind_kalman(py::module_& module) {
    module.def("predict_estimates", predicted, py::arg(), py::arg(), py::arg().noconvert(),
               py::arg().noconvert(), py::arg().noconvert(), py::arg(), py::arg(), py::arg(),
               py::arg(), py::arg());
    module.def("credible_drags", credible_drags);
    module.def("deliveries", deliveries);
    module.def("spread_covariances", spread);
    module.def("roe_partial_columns", partials);
    module.def("fix_covariances", noise_of_fixes);
    module.def("kalman_update", updated);
}

}  // namespace fg::bindings
