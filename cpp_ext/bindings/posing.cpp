// Bindings for posing a deputy's problem and reading the answer.
#include "kernels/posing.hpp"

#include <pybind11/stl.h>

#include <numeric>

#include "bindings/arrays.hpp"

namespace fg::bindings {
namespace {

// None stands for all of them.
using Burns = std::optional<std::vector<std::size_t>>;

std::size_t checked(const Posing& posing, std::size_t deputy) {
    if (deputy >= posing.deputies()) throw py::index_error("no such deputy");
    return deputy;
}

std::vector<std::size_t> listed(const Posing& posing, Burns burns) {
    if (!burns) {
        burns.emplace(posing.burns());
        std::iota(burns->begin(), burns->end(), 0);
    }
    for (const std::size_t burn : *burns) {
        if (burn >= posing.burns()) throw py::index_error("no such burn");
    }
    return *std::move(burns);
}

Posing make_posing(const DeputyModels& models, const Array& slots, const Array& least,
                   const Array& most, const std::optional<Array>& prices, const Array& rated,
                   double end_s, const Array& demands, double detour_m_s) {
    const py::ssize_t deputies = extent(models.index.size());
    require_shape(slots, {deputies, kAny, 2}, "slots_s");
    for (const Array* each : {&least, &most, prices ? &*prices : &most}) {
        require_shape(*each, {deputies, slots.shape(1)}, "limits and prices");
    }
    require_shape(rated, {deputies}, "rated_m_s2");
    require_shape(demands, {deputies, 6}, "demands_m");
    Thrusters thrusters{to_records<Span>(slots), {}, {}, to_records<double>(rated)};
    for (py::ssize_t at = 0; at < most.size(); ++at) {
        thrusters.ranges.push_back({least.data()[at], most.data()[at]});
        thrusters.prices.push_back(prices ? prices->data()[at] : 1.0);
    }
    return {models, std::move(thrusters), end_s, to_records<Roe>(demands), detour_m_s};
}

py::tuple pose(const Posing& posing, std::size_t deputy, int target, const Array& demand,
               const Array& rows, const Array& bounds, Burns burns,
               const std::vector<double>& timing) {
    const std::vector<std::size_t> free_burns = listed(posing, std::move(burns));
    const py::ssize_t width = extent(free_burns.size()), cuts = bounds.size();
    require_shape(rows, {cuts, extent(3 * posing.burns())}, "rows");
    Array cost(width), limit(width), terminal({py::ssize_t{6}, 3 * width}), wanted(6);
    Array cut_rows({cuts, 3 * width}), cut_bounds(cuts);
    posing.pose(
        checked(posing, deputy), static_cast<Target>(target), to_record<Roe>(demand, "demand_m"),
        {records_in<Vec3>(rows), bounds.data(), static_cast<std::size_t>(cuts)}, free_burns, timing,
        {cost.mutable_data(), limit.mutable_data(), records_to_fill<Vec3>(terminal),
         wanted.mutable_data(), records_to_fill<Vec3>(cut_rows), cut_bounds.mutable_data()});
    return py::make_tuple(cost, limit, terminal, wanted, cut_rows, cut_bounds);
}

// Also gives the delta-v of a unit of the objective.
py::tuple read(const Posing& posing, std::size_t deputy, const Array& controls, Burns burns,
               double trace_share, bool has_minimum) {
    const std::vector<std::size_t> free_burns = listed(posing, std::move(burns));
    require_shape(controls, {kAny, 3}, "controls");
    if (controls.shape(0) < extent(free_burns.size())) throw py::value_error("too few controls");
    Array thrust({extent(posing.burns()), py::ssize_t{3}}), sizes(extent(posing.burns()));
    posing.read(checked(posing, deputy), records_in<Vec3>(controls), free_burns, trace_share,
                has_minimum, records_to_fill<Vec3>(thrust), sizes.mutable_data());
    return py::make_tuple(thrust, sizes, posing.unit_m_s2(deputy) * posing.model(deputy).unit_s);
}

Array effect_m(const Posing& posing, const Array& thrust) {
    require_shape(thrust, {extent(posing.deputies()), extent(posing.burns()), 3}, "thrust");
    Array effects({thrust.shape(0), py::ssize_t{6}});
    for (std::size_t deputy = 0; deputy < posing.deputies(); ++deputy) {
        records_to_fill<Roe>(effects)[deputy] =
            posing.effect_m(deputy, records_in<Vec3>(thrust) + deputy * posing.burns());
    }
    return effects;
}

Array change_m(const Posing& posing, const Array& miss) {
    require_shape(miss, {extent(posing.deputies()), 6}, "miss_m");
    Array changes(miss.shape(0));
    for (std::size_t deputy = 0; deputy < posing.deputies(); ++deputy) {
        const BurnModel& model = posing.model(deputy);
        changes.mutable_data()[deputy] = model.mean_thrust_m_s2(records_in<Roe>(miss)[deputy]) *
                                         double(posing.burns()) * model.metres_per_thrust;
    }
    return changes;
}

Array effects(const Posing& posing, std::size_t deputy) {
    return to_array(posing.model(checked(posing, deputy)).effects.data(),
                    {6, extent(3 * posing.burns())});
}

void bind_terminal_rows(py::module_& module) {
    py::class_<TerminalRows>(module, "TerminalRows")
        .def(py::init([](const Array& effects) {
            require_shape(effects, {6, effects.size() / 18 * 3}, "effects");
            return TerminalRows(to_records<Vec3>(effects));
        }))
        .def_property_readonly("rows",
                               [](const TerminalRows& terminal) {
                                   return to_array(terminal.rows.data(),
                                                   {6, extent(terminal.rows.size() / 2)});
                               })
        .def_property_readonly("whitening",
                               [](const TerminalRows& terminal) {
                                   return to_array(terminal.whitening.data(), {6, 6});
                               })
        .def("immovable_m", [](const TerminalRows& terminal, const Array& demand) {
            return terminal.immovable_m(to_record<Roe>(demand, "demand_m"));
        });
}

}  // namespace

void bind_posing(py::module_& module) {
    bind_terminal_rows(module);
    py::class_<Posing>(module, "Posing")
        .def(py::init(&make_posing))
        .def("pose", pose)
        .def("read", read)
        .def("effects", effects)
        .def("effect_m", effect_m)
        .def("change_m", change_m)
        .def("unit_m_s2",
             [](const Posing& posing, std::size_t deputy) {
                 return posing.unit_m_s2(checked(posing, deputy));
             })
        .def("immovable_m", [](const Posing& posing, std::size_t deputy, const Array& demand) {
            return posing.model(checked(posing, deputy))
                .terminal.immovable_m(to_record<Roe>(demand, "demand_m"));
        });
}

}  // namespace fg::bindings
