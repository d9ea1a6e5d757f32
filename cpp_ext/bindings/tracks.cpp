// Bindings for the planner's kernels. A Tracks object belongs to one thread at a time.
#include "kernels/tracks.hpp"

#include "bindings/arrays.hpp"
#include "kernels/primer.hpp"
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

void watch_stops(Tracks& tracks, std::shared_ptr<FreeMotion> motion, const Array& spacing,
                 bool against_all, const Array& can_thrust) {
    const auto [limit_m, margin_m, horizon_s, start_grace_s, end_grace_s] =
        to_record<std::array<double, 5>>(spacing, "spacing");
    require_shape(can_thrust, {extent(tracks.manoeuvre().bodies() - 1)}, "can_thrust");
    const double needed_s = tracks.manoeuvre().switch_times_s.back() + horizon_s;
    if (!(horizon_s > 0.0 && needed_s < motion->step_s() * double(motion->nodes() - 1))) {
        throw py::value_error("the free motion must last to the end of the horizon");
    }
    tracks.watch_stops(std::move(motion),
                       {limit_m, margin_m, horizon_s, start_grace_s, end_grace_s, against_all},
                       std::vector<bool>(can_thrust.data(), can_thrust.data() + can_thrust.size()));
}

Array multipliers(const Array& effects, const Array& most_m_s, const Array& demand) {
    require_shape(effects, {most_m_s.size(), 6, 3}, "effects");
    const Roe best = best_multipliers(to_records<PerElement>(effects), to_records<double>(most_m_s),
                                      to_record<Roe>(demand, "demand"));
    return to_array(&best, {6});
}

Array fly(Tracks& tracks, const Manoeuvre& flown) {
    if (flown.bodies() != tracks.manoeuvre().bodies() ||
        flown.burns() != tracks.manoeuvre().burns()) {
        throw py::value_error("another formation, or another number of burns");
    }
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

Encounters close_approaches(const Tracks& tracks, std::int64_t body, double within_m,
                            double within_passive_aims) {
    const auto found =
        tracks.close_approaches(checked_body(tracks, body, 1), within_m, within_passive_aims);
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
                int steps, double least_gain_m_s) {
    const auto [before, after] =
        refiner.relax(checked_body(refiner.tracks(), body, 1), to_record<Roe>(demand, "demand_m"),
                      stiffness, steps, least_gain_m_s);
    return py::make_tuple(before.total_m, after.total_m);
}

}  // namespace

void bind_tracks(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Encounter, time_s, other, distance_m, aim_m, limit_m, direction, stop_s,
                         other_stop_s);
    py::class_<FreeMotion, std::shared_ptr<FreeMotion>>(module, "FreeMotion")
        .def(py::init([](const Array& chief_mean, double end_s, double along_scale) {
            return FreeMotion(to_record<Elements>(chief_mean, "chief_mean"), end_s, along_scale);
        }));
    module.def("best_multipliers", multipliers);
    py::class_<Tracks>(module, "Tracks")
        .def(py::init(&make_tracks))
        .def("watch_stops", watch_stops)
        .def("fly", fly)
        .def("set_thrust", set_thrust)
        .def("close_approaches", close_approaches)
        .def("cuts", cuts)
        .def("thrust", thrust);
    py::class_<Refiner>(module, "Refiner")
        .def(py::init(&make_refiner), py::keep_alive<1, 2>())
        .def("intrusion", intrusion)
        .def("start_afresh",
             [](Refiner& refiner, std::int64_t body) {
                 refiner.start_afresh(checked_body(refiner.tracks(), body, 1));
             })
        .def("meet_demand", meet_demand)
        .def("relax", relax);
}

}  // namespace fg::bindings
