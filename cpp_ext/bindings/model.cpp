// Bindings for the linear model. Matrices go out by rows.
#include <pybind11/stl.h>

#include "bindings/arrays.hpp"
#include "kernels/linear_model.hpp"

namespace fg::bindings {
namespace {

Array by_rows(const RoeMap& map) {
    Array matrix({6, 6});
    for (std::size_t at = 0; at < 36; ++at) matrix.mutable_data()[at] = map[at % 6][at / 6];
    return matrix;
}

// 6 rows, and 3 columns for each of `count` effects on the epoch elements.
template <typename Effect>
Array side_by_side(const RoeMap& to_roe, py::ssize_t count, Effect effect) {
    Array matrix({py::ssize_t{6}, 3 * count});
    for (py::ssize_t index = 0; index < count; ++index) {
        const PerElement rows = to_roe * effect(index);
        for (std::size_t row = 0; row < 6; ++row) {
            records_to_fill<Vec3>(matrix)[extent(row) * count + index] = rows[row];
        }
    }
    return matrix;
}

Array burn_effects(const LinearModel& model, const Array& spans, double end_s) {
    require_shape(spans, {kAny, 2}, "spans_s");
    return side_by_side(model.roe_map(end_s), spans.shape(0), [&](py::ssize_t burn) {
        return model.burn_effect(spans.data()[2 * burn], spans.data()[2 * burn + 1]);
    });
}

Array impulse_effects(const LinearModel& model, const Array& times, double end_s) {
    return side_by_side(model.roe_map(end_s), times.size(),
                        [&](py::ssize_t at) { return model.impulse_effect(times.data()[at]); });
}

Array position_map(const LinearModel& model, double time_s) {
    const std::array<State, 6> per_epoch = model.state_map(time_s);
    const RoeMap to_epoch = model.epoch_map(time_s);
    Array matrix({3, 6});
    for (py::ssize_t column = 0; column < 6; ++column) {
        Vec3 sum{};
        for (std::size_t k = 0; k < 6; ++k) {
            sum = sum + to_epoch[static_cast<std::size_t>(column)][k] * per_epoch[k].position;
        }
        matrix.mutable_at(0, column) = sum.x;
        matrix.mutable_at(1, column) = sum.y;
        matrix.mutable_at(2, column) = sum.z;
    }
    return matrix;
}

Array paced_times(const LinearModel& model, double start_s, double end_s, double step_rad) {
    std::vector<double> times_s{start_s};
    model.chief().add_paced_times(start_s, end_s, step_rad, times_s);
    return to_array(times_s.data(), {extent(times_s.size())});
}

// Each deputy's ROE after a coast with its drag.
Array drifted(const DeputyModels& models, const Array& roe, const Array& drag, double duration_s) {
    const py::ssize_t deputies = extent(models.index.size());
    require_shape(roe, {deputies, 6}, "roe_m");
    require_shape(drag, {deputies}, "drag_m_s2");
    const bool has_drag =
        std::any_of(drag.data(), drag.data() + deputies, [](double d) { return d != 0.0; });
    std::vector<Roe> rows = to_records<Roe>(roe);
    for (std::size_t index = 0; index < models.distinct.size(); ++index) {
        const LinearModel& model = models.distinct[index];
        const RoeMap onwards = transition(model, 0.0, duration_s);
        const Roe start = model.reference_at(0.0), end = model.reference_at(duration_s);
        const PerElement pushed =
            has_drag ? model.roe_map(duration_s) * model.burn_effect(0.0, duration_s)
                     : PerElement{};
        for (std::size_t deputy = 0; deputy < rows.size(); ++deputy) {
            if (models.index[deputy] != index) continue;
            Roe& row = rows[deputy];
            for (std::size_t k = 0; k < 6; ++k) row[k] -= start[k];
            row = onwards * row;
            for (std::size_t k = 0; k < 6; ++k)
                row[k] += end[k] + drag.data()[deputy] * pushed[k].y;
        }
    }
    return to_array(rows.data(), {deputies, 6});
}

DeputyModels make_models(std::vector<LinearModel> distinct, std::vector<std::size_t> index) {
    for (const std::size_t each : index) {
        if (each >= distinct.size()) throw py::index_error("no such model");
    }
    return {std::move(distinct), std::move(index)};
}

}  // namespace

void bind_model(py::module_& module) {
    py::class_<LinearModel>(module, "LinearModel")
        .def(py::init([](const Array& chief, const RoeFrame& frame, const py::object& reference) {
            const Roe roe =
                reference.is_none() ? Roe{} : to_record<Roe>(reference.cast<Array>(), "roe_m");
            return LinearModel(to_record<Elements>(chief, "chief_mean"), frame, roe);
        }))
        .def_property_readonly("mean_motion_rad_s",
                               [](const LinearModel& model) { return model.chief().mean_motion; })
        .def_property_readonly("eccentricity",
                               [](const LinearModel& model) { return model.chief().e; })
        .def("transition", [](const LinearModel& model, double to_s,
                              double from_s) { return by_rows(transition(model, from_s, to_s)); })
        .def("pace_rad_s",
             [](const LinearModel& model, double time_s) { return model.chief().pace(time_s); })
        .def("paced_times_s", paced_times)
        .def("burn_effects", burn_effects)
        .def("impulse_effects", impulse_effects)
        .def("position_map", position_map);
    py::class_<DeputyModels>(module, "DeputyModels")
        .def(py::init(&make_models))
        .def("drifted", drifted);
}

}  // namespace fg::bindings
