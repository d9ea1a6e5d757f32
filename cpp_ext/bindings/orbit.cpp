// Bindings for element conversions, the linear model and nonlinear flight.
#include "bindings/arrays.hpp"
#include "kernels/earth.hpp"
#include "kernels/flight_audit.hpp"
#include "kernels/linear_model.hpp"

namespace fg::bindings {
namespace {

// Apply a conversion of six numbers along the last axis.
template <typename In, typename Convert>
Array map_rows(const Array& rows, Convert convert) {
    if (rows.ndim() == 0 || rows.shape(rows.ndim() - 1) != 6) {
        throw py::value_error("states and elements need a last axis of length 6");
    }
    std::vector<decltype(convert(In{}))> results;
    for (const In& row : to_records<In>(rows)) results.push_back(convert(row));
    return to_array(results.data(), {rows.shape(), rows.shape() + rows.ndim()});
}

template <typename In, typename Out>
void bind_conversion(py::module_& module, const char* name, Out (*convert)(const In&)) {
    module.def(name, [convert](const Array& rows) { return map_rows<In>(rows, convert); });
}

template <typename In, typename Out>
void bind_relative(py::module_& module, const char* name,
                   Out (*convert)(const Elements&, const In&)) {
    module.def(name, [convert](const Array& chief, const Array& rows) {
        const auto origin = to_record<Elements>(chief, "chief");
        return map_rows<In>(rows, [&](const In& row) { return convert(origin, row); });
    });
}

void bind_linear_model(py::module_& module) {
    py::class_<LinearModel>(module, "LinearModel")
        .def(py::init([](const Array& chief) {
            return LinearModel(to_record<Elements>(chief, "chief_mean"));
        }))
        .def_property_readonly("mean_motion_rad_s", &LinearModel::mean_motion)
        .def("drift",
             [](const LinearModel& model, const Array& roe, double duration_s) {
                 return map_rows<Roe>(roe,
                                      [&](const Roe& y) { return model.drift(y, duration_s); });
             })
        .def("thrust_integral",
             [](const LinearModel& model, const Array& times) {
                 std::vector<PerElement> integrals;
                 for (const double time_s : to_records<double>(times)) {
                     integrals.push_back(model.thrust_integral(time_s));
                 }
                 return to_array(integrals.data(), {times.size(), 6, 3});
             })
        .def("position_columns", [](const LinearModel& model, double time_s) {
            return to_array(model.position_map(time_s).data(), {6, 3});
        });
}

Array sample(const Manoeuvre& manoeuvre, const Array& times) {
    const std::vector<double> times_s = to_records<double>(times);
    std::vector<State> samples;
    {
        py::gil_scoped_release unlocked;
        samples = sample_flight(manoeuvre, times_s);
    }
    return to_array(samples.data(), {times.size(), extent(manoeuvre.bodies()), 6});
}

py::tuple audit(const Manoeuvre& manoeuvre, const py::tuple& passive_bodies) {
    std::vector<bool> passive(manoeuvre.bodies());
    for (const py::handle body : passive_bodies) passive.at(body.cast<std::size_t>()) = true;
    FlightAudit result;
    {
        py::gil_scoped_release unlocked;
        result = audit_flight(manoeuvre, passive);
    }
    const Array roe = to_array(result.roe.data(), {extent(manoeuvre.switch_times_s.size()),
                                                   extent(manoeuvre.bodies() - 1), 6});
    return py::make_tuple(roe, result.min_separation_m, result.closest_time_s, result.closest_first,
                          result.closest_second);
}

py::tuple twins(const Manoeuvre& manoeuvre) {
    const FlightAudit result = audit_twins(manoeuvre);
    return py::make_tuple(result.min_separation_m, result.closest_time_s, result.closest_first,
                          result.closest_second);
}

}  // namespace

void bind_orbit(py::module_& module) {
    module.attr("MU_M3_S2") = kMu;
    module.attr("EARTH_RADIUS_M") = kEarthRadius;
    bind_conversion(module, "state_from_elements", state_from_elements);
    bind_conversion(module, "elements_from_state", elements_from_state);
    bind_conversion(module, "osculating_from_mean", osculating_from_mean);
    bind_conversion(module, "mean_from_osculating", mean_from_osculating);
    bind_relative(module, "roe_from_elements", roe_from_elements);
    bind_relative(module, "elements_from_roe", elements_from_roe);
    bind_linear_model(module);
    py::class_<Manoeuvre>(module, "Manoeuvre").def(py::init(&to_manoeuvre));
    module.def("sample_flight", sample);
    module.def("audit_flight", audit);
    module.def("audit_twins", twins);
}

}  // namespace fg::bindings
