// Bindings for element conversions and nonlinear flight.
#include "bindings/arrays.hpp"
#include "kernels/earth.hpp"
#include "kernels/flight_audit.hpp"
#include "kernels/stop_audit.hpp"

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

Array formation_states(const RoeFrame& frame, const Array& chief_mean, const Array& roe) {
    require_shape(roe, {kAny, 6}, "roe_m");
    Array states({roe.shape(0) + 1, py::ssize_t{6}});
    frame.formation_states(to_record<Elements>(chief_mean, "chief_mean"), records_in<Roe>(roe),
                           static_cast<std::size_t>(roe.shape(0)), records_to_fill<State>(states));
    return states;
}

py::tuple mean_formation(const RoeFrame& frame, const Array& states) {
    require_shape(states, {kAny, 6}, "states");
    if (states.shape(0) < 1) throw py::value_error("a formation needs a chief");
    Array roe({states.shape(0) - 1, py::ssize_t{6}});
    const Elements chief =
        frame.mean_formation(records_in<State>(states), static_cast<std::size_t>(states.shape(0)),
                             records_to_fill<Roe>(roe));
    return py::make_tuple(to_array(&chief, {6}), roe);
}

template <typename In, typename Out>
auto relative(Out (RoeFrame::*convert)(const Elements&, const In&) const) {
    return [convert](const RoeFrame& frame, const Array& chief, const Array& rows) {
        const auto origin = to_record<Elements>(chief, "chief");
        return map_rows<In>(rows, [&](const In& row) { return (frame.*convert)(origin, row); });
    };
}

void bind_roe_frame(py::module_& module) {
    py::class_<RoeFrame>(module, "RoeFrame")
        .def(py::init<>())
        .def(py::init<double, double>())
        .def_property_readonly("is_turned", &RoeFrame::is_turned)
        .def("to_mean",
             [](const RoeFrame& frame, const Array& rows) {
                 return map_rows<Elements>(rows,
                                           [&](const Elements& el) { return frame.to_mean(el); });
             })
        .def("roe_of", relative(&RoeFrame::roe_of))
        .def("deputies_at", relative(&RoeFrame::deputy_at))
        .def("formation_states", formation_states)
        .def("mean_formation", mean_formation);
}

Manoeuvre to_manoeuvre(const Array& states, const Array& switch_times, const Array& accelerations,
                       const Array& drag, const py::object& firing_times, const RoeFrame& frame) {
    require_shape(states, {kAny, 6}, "states");
    require_shape(switch_times, {kAny}, "switch_times_s");
    if (states.shape(0) < 1 || switch_times.size() < 3 || switch_times.size() % 2 == 0) {
        throw py::value_error("a flight needs a chief, and an odd number of switch times from 3");
    }
    const py::ssize_t deputies = states.shape(0) - 1;
    py::ssize_t burns = switch_times.size() / 2;
    std::vector<Span> firings;
    if (!firing_times.is_none()) {
        const auto times = firing_times.cast<Array>();
        require_shape(times, {deputies, kAny, 2}, "firing_times_s");
        firings = to_records<Span>(times);
        burns = firings.empty() ? burns : times.shape(1);
    }
    require_shape(accelerations, {deputies, burns, 3}, "acceleration_rtn_m_s2");
    require_shape(drag, {deputies}, "drag_m_s2");
    return {to_records<State>(states),
            to_records<double>(switch_times),
            to_records<Vec3>(accelerations),
            to_records<double>(drag),
            std::move(firings),
            frame};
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

// The least distance between any two bodies, and which they are. NaN is never the least.
py::tuple closest_pair(const Array& states) {
    require_shape(states, {kAny, 6}, "states");
    const State* bodies = records_in<State>(states);
    std::tuple<double, py::ssize_t, py::ssize_t> best{HUGE_VAL, 0, 0};
    for (py::ssize_t first = 0; first < states.shape(0); ++first) {
        for (py::ssize_t second = first + 1; second < states.shape(0); ++second) {
            const Vec3 gap = bodies[second].position - bodies[first].position;
            if (dot(gap, gap) < std::get<0>(best)) best = {dot(gap, gap), first, second};
        }
    }
    return py::make_tuple(std::sqrt(std::get<0>(best)), std::get<1>(best), std::get<2>(best));
}

std::vector<bool> flags_of(const Manoeuvre& manoeuvre, const py::tuple& bodies) {
    std::vector<bool> flags(manoeuvre.bodies());
    for (const py::handle body : bodies) flags.at(body.cast<std::size_t>()) = true;
    return flags;
}

py::tuple audit(const Manoeuvre& manoeuvre, const py::tuple& passive_bodies) {
    const std::vector<bool> passive = flags_of(manoeuvre, passive_bodies);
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

py::tuple stops(const Manoeuvre& manoeuvre, double horizon_s, bool others_fly_on, bool all_stop,
                double last_stop_s, double enough_m, const py::tuple& passive_bodies) {
    if (manoeuvre.bodies() < 2 ||
        !(horizon_s > 0.0 && last_stop_s >= manoeuvre.switch_times_s[0])) {
        throw py::value_error("stops need a deputy, a horizon, and a time within the flight");
    }
    const StopCases cases{horizon_s,   others_fly_on, all_stop,
                          last_stop_s, enough_m,      flags_of(manoeuvre, passive_bodies)};
    StopAudit result;
    {
        py::gil_scoped_release unlocked;
        result = audit_stops(manoeuvre, cases);
    }
    return py::make_tuple(result.min_separation_m, result.deputy, result.other, result.both_stop,
                          result.stop_s, result.closest_time_s);
}

}  // namespace

void bind_orbit(py::module_& module) {
    module.attr("MU_M3_S2") = kMu;
    module.attr("EARTH_RADIUS_M") = kEarthRadius;
    bind_conversion(module, "state_from_elements", state_from_elements);
    bind_conversion(module, "elements_from_state", elements_from_state);
    bind_roe_frame(module);
    py::class_<Manoeuvre>(module, "Manoeuvre")
        .def(py::init(&to_manoeuvre), py::arg("states"), py::arg("switch_times_s"),
             py::arg("thrust"), py::arg("drag_m_s2"), py::arg("firing_times_s") = py::none(),
             py::arg("frame") = RoeFrame());
    module.def("closest_pair", closest_pair);
    module.def("sample_flight", sample);
    module.def("audit_flight", audit);
    module.def("audit_stops", stops);
    module.def("stop_curvature", stop_curvature);
}

}  // namespace fg::bindings
