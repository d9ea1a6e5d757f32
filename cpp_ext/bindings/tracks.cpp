// Bindings for the planner's kernels. A Tracks object belongs to one thread at a time.
#include "kernels/tracks.hpp"

#include <pybind11/stl.h>

#include <numeric>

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

// Before the first flight there are no tracks to look at.
std::size_t flown_body(const Tracks& tracks, std::int64_t body) {
    if (!tracks.has_flown()) throw py::value_error("fly the thrust first");
    return checked_body(tracks, body, 1);
}

Tracks make_tracks(const DeputyModels& models, const Manoeuvre& manoeuvre,
                   const std::array<double, 4>& spacing, const std::optional<Array>& uncertainty,
                   const Roe& extent_m) {
    const std::size_t deputies = manoeuvre.bodies() - 1, times = manoeuvre.switch_times_s.size();
    if (models.index.size() != deputies) throw py::value_error("each deputy needs a model");
    if (uncertainty)
        require_shape(*uncertainty, {extent(deputies), extent(times)}, "uncertainty_m");
    return {models,
            manoeuvre,
            {spacing[0], spacing[1], spacing[2], spacing[3]},
            uncertainty ? to_records<double>(*uncertainty) : std::vector<double>(deputies * times),
            extent_m};
}

void watch_stops(Tracks& tracks, std::shared_ptr<FreeMotion> motion, const Array& spacing,
                 bool against_all, const Array& can_thrust) {
    const auto [limit_m, margin_m, horizon_s, start_grace_s, end_grace_s] =
        to_record<std::array<double, 5>>(spacing, "spacing");
    require_shape(can_thrust, {extent(tracks.manoeuvre().bodies() - 1)}, "can_thrust");
    const double needed_s = tracks.manoeuvre().switch_times_s.back() + horizon_s;
    if (!(horizon_s > 0.0 && needed_s < motion->time_s(motion->nodes() - 1))) {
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
    tracks.set_thrust(flown_body(tracks, body), records_in<Vec3>(accelerations));
}

// Those nearest their full aim come first: the aim, without the grace that a pair in flight gets
// near the ends. Also gives how many are under `near_aims` of it.
py::tuple close_approaches(const Tracks& tracks, std::int64_t body, double aim_m,
                           double within_aims, double near_aims) {
    std::vector<Encounter> found;
    for (std::size_t own = flown_body(tracks, body), other = 0; other < tracks.manoeuvre().bodies();
         ++other) {
        if (other == own) continue;
        tracks.add_close_approaches(own, other, within_aims * aim_m, within_aims, found);
    }
    const auto full_aim_m = [&](const Encounter& at) {
        return at.is_after_stop() ? at.aim_m : std::max(at.aim_m, aim_m);
    };
    std::stable_sort(found.begin(), found.end(), [&](const Encounter& a, const Encounter& b) {
        return a.distance_m - full_aim_m(a) < b.distance_m - full_aim_m(b);
    });
    const auto near = std::count_if(found.begin(), found.end(), [&](const Encounter& at) {
        return at.distance_m < near_aims * full_aim_m(at);
    });
    return py::make_tuple(Encounters(extent(found.size()), found.data()), near);
}

// The burns in use and the `around` that end nearest to a time come first, and the rest by their
// size plus their merit. Also gives how many are of the first kind.
py::tuple ranked_burns(const Tracks& tracks, std::int64_t body, const Array& merit,
                       double in_use_share, double around_s, std::size_t around) {
    const std::size_t own = checked_body(tracks, body, 1), burns = tracks.manoeuvre().burns();
    require_shape(merit, {extent(burns)}, "merit");
    std::vector<double> sizes;
    for (const Vec3 f : tracks.thrust(own)) {
        sizes.push_back(std::fabs(f.x) + std::fabs(f.y) + std::fabs(f.z));
    }
    const double least = in_use_share * *std::max_element(sizes.begin(), sizes.end());
    std::vector<std::size_t> order(burns);
    const auto sort_by = [&](auto key) {
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](std::size_t a, std::size_t b) { return key(a) < key(b); });
    };
    std::vector<bool> is_wanted(burns);
    if (around > 0) {
        sort_by([&](std::size_t burn) {
            return std::fabs(tracks.manoeuvre().span(own, burn).end_s - around_s);
        });
    }
    for (std::size_t k = 0; k < std::min(around, burns); ++k) is_wanted[order[k]] = true;
    for (std::size_t burn = 0; burn < burns; ++burn) {
        if (sizes[burn] > least) is_wanted[burn] = true;
    }
    sort_by([&](std::size_t burn) {
        return std::pair(!is_wanted[burn], -sizes[burn] - merit.data()[burn]);
    });
    return py::make_tuple(order, std::count(is_wanted.begin(), is_wanted.end(), true));
}

py::tuple cuts(const Tracks& tracks, std::int64_t body, const Encounters& encounters) {
    const std::size_t burns = tracks.manoeuvre().burns();
    std::vector<Vec3> rows(static_cast<std::size_t>(encounters.size()) * burns);
    Array bounds(encounters.size());
    for (py::ssize_t index = 0; index < encounters.size(); ++index) {
        const Encounter& encounter = encounters.data()[index];
        checked_body(tracks, encounter.other, 0);
        bounds.mutable_data()[index] = tracks.cut(flown_body(tracks, body), encounter,
                                                  &rows[static_cast<std::size_t>(index) * burns]);
    }
    return py::make_tuple(to_array(rows.data(), {encounters.size(), extent(3 * burns)}), bounds);
}

Array thrust(const Tracks& tracks, std::int64_t body) {
    const std::vector<Vec3> held = tracks.thrust(checked_body(tracks, body, 1));
    return to_array(held.data(), {extent(held.size()), 3});
}

Array all_thrust(const Tracks& tracks) {
    const Manoeuvre& held = tracks.manoeuvre();
    return to_array(held.accelerations.data(),
                    {extent(held.bodies() - 1), extent(held.burns()), 3});
}

Refiner make_refiner(Tracks& tracks, const Posing& posing) {
    if (posing.deputies() + 1 != tracks.manoeuvre().bodies() ||
        posing.burns() != tracks.manoeuvre().burns()) {
        throw py::value_error("another formation, or another number of burns");
    }
    return {tracks, posing};
}

py::tuple intrusion(Refiner& refiner, std::int64_t body) {
    const Intrusion found = refiner.intrusion(flown_body(refiner.tracks(), body));
    return py::make_tuple(found.total_m, found.squares_m2);
}

bool meet_demand(Refiner& refiner, std::int64_t body, const Array& demand, double allowance_m_s) {
    return refiner.meet_demand(flown_body(refiner.tracks(), body),
                               to_record<Roe>(demand, "demand_m"), allowance_m_s);
}

std::pair<double, double> relax(Refiner& refiner, std::int64_t body, const Array& demand,
                                double stiffness, int steps, double least_gain_m_s) {
    const std::size_t own = flown_body(refiner.tracks(), body);
    const auto demand_m = to_record<Roe>(demand, "demand_m");
    const py::gil_scoped_release unlocked;
    const auto [before, after] = refiner.relax(own, demand_m, stiffness, steps, least_gain_m_s);
    return {before.total_m, after.total_m};
}

}  // namespace

void bind_tracks(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Encounter, time_s, other, distance_m, aim_m, limit_m, direction, stop_s,
                         other_stop_s);
    py::class_<FreeMotion, std::shared_ptr<FreeMotion>>(module, "FreeMotion")
        .def(py::init(
            [](const Array& chief_mean, const RoeFrame& frame, double end_s, double along_scale) {
                return FreeMotion(to_record<Elements>(chief_mean, "chief_mean"), frame, end_s,
                                  along_scale);
            }));
    module.def("best_multipliers", multipliers);
    py::class_<Tracks>(module, "Tracks")
        .def(py::init(&make_tracks))
        .def("watch_stops", watch_stops)
        .def("fly", fly)
        .def("set_thrust", set_thrust)
        .def("close_approaches", close_approaches)
        .def("cuts", cuts)
        .def("ranked_burns", ranked_burns)
        .def("all_thrust", all_thrust)
        .def("thrust", thrust);
    py::class_<Refiner>(module, "Refiner")
        .def(py::init(&make_refiner), py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
        .def("intrusion", intrusion)
        .def("start_afresh",
             [](Refiner& refiner, std::int64_t body) {
                 refiner.start_afresh(checked_body(refiner.tracks(), body, 1));
             })
        .def("delta_v_m_s",
             [](const Refiner& refiner, std::int64_t body) {
                 return refiner.delta_v_m_s(checked_body(refiner.tracks(), body, 1));
             })
        .def("meet_demand", meet_demand)
        .def("relax", relax);
}

}  // namespace fg::bindings
