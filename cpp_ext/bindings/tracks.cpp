// Bindings for the planner's tracks. A Tracks object belongs to one thread at a time.
#include "kernels/tracks.hpp"

#include "bindings/arrays.hpp"
#include "kernels/trim.hpp"

namespace fg::bindings {
namespace {

using Encounters = py::array_t<Encounter, py::array::c_style>;

std::size_t checked_body(const Tracks& tracks, std::int64_t body, std::int64_t lowest) {
    if (body < lowest || body >= extent(tracks.manoeuvre().bodies())) {
        throw py::index_error("no such body: " + std::to_string(body));
    }
    return static_cast<std::size_t>(body);
}

Array fly(Tracks& tracks) {
    std::vector<Roe> final_roe;
    {
        py::gil_scoped_release unlocked;
        final_roe = tracks.fly();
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

py::tuple intrusion(const Tracks& tracks, std::int64_t body) {
    const Intrusion found = tracks.intrusion(
        tracks.close_approaches(checked_body(tracks, body, 1), tracks.full_aim_m()));
    return py::make_tuple(found.total_m, found.deepest_m);
}

py::tuple trim_body(Tracks& tracks, std::int64_t body, const Array& effects, const Array& demand,
                    double limit, double watch_m) {
    const std::size_t burns = tracks.manoeuvre().burns(), index = checked_body(tracks, body, 1);
    require_shape(effects, {6, extent(3 * burns)}, "effects");
    const bool settled = trim(
        tracks, index, {to_records<Vec3>(effects), to_record<Roe>(demand, "demand_m"), limit, watch_m});
    return py::make_tuple(settled, to_array(&tracks.manoeuvre().accelerations[(index - 1) * burns],
                                            {extent(burns), 3}));
}

}  // namespace

void bind_tracks(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Encounter, time_s, other, distance_m, aim_m, direction);
    py::class_<Tracks>(module, "Tracks")
        .def(py::init([](const Array& chief_mean, const Array& states, const Array& switch_times,
                         const Array& accelerations, double keep_out_m, double margin_m) {
            return Tracks(to_record<Elements>(chief_mean, "chief_mean"),
                          to_manoeuvre(states, switch_times, accelerations), keep_out_m, margin_m);
        }))
        .def("fly", fly)
        .def("set_thrust", set_thrust)
        .def("close_approaches", close_approaches)
        .def("cuts", cuts)
        .def("intrusion_m", intrusion)
        .def("trim", trim_body);
}

}  // namespace fg::bindings
