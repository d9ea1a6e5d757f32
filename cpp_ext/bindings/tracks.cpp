// Bindings for the planner's tracks. A Tracks object belongs to one thread at a time.
#include "kernels/tracks.hpp"

#include "bindings/arrays.hpp"
#include "kernels/refiner.hpp"

namespace fg::bindings {
namespace {

using Encounters = py::array_t<Encounter, py::array::c_style>;

std::size_t checked_body(const Tracks& tracks, std::int64_t body, std::int64_t lowest) {
    if (body < lowest || body >= extent(tracks.manoeuvre().bodies())) {
        throw py::index_error("no such body: " + std::to_string(body));
    }
    return static_cast<std::size_t>(body);
}

Tracks make_tracks(const Array& chief_mean, const Manoeuvre& manoeuvre, const Array& spacing,
                   const Array& uncertainty) {
    require_shape(uncertainty,
                  {extent(manoeuvre.bodies() - 1), extent(manoeuvre.switch_times_s.size())},
                  "uncertainty_m");
    return {to_record<Elements>(chief_mean, "chief_mean"), manoeuvre,
            to_record<Spacing>(spacing, "spacing"), to_records<double>(uncertainty)};
}

Array fly(Tracks& tracks, const Manoeuvre& flown) {
    if (flown.bodies() != tracks.manoeuvre().bodies()) throw py::value_error("another formation");
    std::vector<Roe> final_roe;
    {
        py::gil_scoped_release unlocked;
        final_roe = tracks.fly(flown);
    }
    return to_array(final_roe.data(), {extent(final_roe.size()), 6});
}

void set_thrust(Tracks& tracks, std::int64_t body, const Array& accelerations) {
    require_shape(accelerations, {extent(tracks.manoeuvre().burns()), 3}, "accelerations");
    tracks.set_thrust(checked_body(tracks, body, 1), to_records<Vec3>(accelerations).data());
}

Encounters close_approaches(const Tracks& tracks, std::int64_t body, double within_m) {
    const auto found = tracks.close_approaches(checked_body(tracks, body, 1), within_m);
    return Encounters(extent(found.size()), found.data());
}

py::tuple cuts(const Tracks& tracks, std::int64_t body, const Encounters& encounters) {
    const std::size_t burns = tracks.manoeuvre().burns();
    std::vector<Vec3> rows(static_cast<std::size_t>(encounters.size()) * burns);
    Array bounds(encounters.size());
    for (py::ssize_t index = 0; index < encounters.size(); ++index) {
        const Encounter& encounter = encounters.data()[index];
        checked_body(tracks, encounter.other, 0);
        bounds.mutable_data()[index] = tracks.cut(checked_body(tracks, body, 1), encounter,
                                                  &rows[static_cast<std::size_t>(index) * burns]);
    }
    return py::make_tuple(to_array(rows.data(), {encounters.size(), extent(3 * burns)}), bounds);
}

Array thrust(const Tracks& tracks, std::int64_t body) {
    const std::vector<Vec3> held = tracks.thrust(checked_body(tracks, body, 1));
    return to_array(held.data(), {extent(held.size()), 3});
}

Refiner make_refiner(Tracks& tracks, const Array& effects, const Array& limits) {
    const py::ssize_t deputies = extent(tracks.manoeuvre().bodies() - 1);
    const py::ssize_t burns = extent(tracks.manoeuvre().burns());
    require_shape(effects, {deputies, 6, 3 * burns}, "effects");
    require_shape(limits, {deputies, burns, 2}, "limits");
    return {tracks, to_records<Vec3>(effects), to_records<ThrustRange>(limits)};
}

py::tuple intrusion(const Refiner& refiner, std::int64_t body) {
    const Intrusion found = refiner.intrusion(checked_body(refiner.tracks(), body, 1));
    return py::make_tuple(found.total_m, found.squares_m2);
}

bool meet_demand(Refiner& refiner, std::int64_t body, const Array& demand, double allowance_m_s) {
    return refiner.meet_demand(checked_body(refiner.tracks(), body, 1),
                               to_record<Roe>(demand, "demand_m"), allowance_m_s);
}

py::tuple relax(Refiner& refiner, std::int64_t body, const Array& demand, double stiffness,
                int steps) {
    const auto [before, after] =
        refiner.relax(checked_body(refiner.tracks(), body, 1), to_record<Roe>(demand, "demand_m"),
                      stiffness, steps);
    return py::make_tuple(before.total_m, after.total_m);
}

}  // namespace

void bind_tracks(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Encounter, time_s, other, distance_m, aim_m, direction);
    py::class_<Tracks>(module, "Tracks")
        .def(py::init(&make_tracks))
        .def("fly", fly)
        .def("set_thrust", set_thrust)
        .def("close_approaches", close_approaches)
        .def("cuts", cuts)
        .def("thrust", thrust);
    py::class_<Refiner>(module, "Refiner")
        .def(py::init(&make_refiner), py::keep_alive<1, 2>())
        .def("intrusion", intrusion)
        .def("meet_demand", meet_demand)
        .def("relax", relax);
}

}  // namespace fg::bindings
