// hil_sim._plant. hil_sim/_plant.pyi states its types.
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "motion.hpp"

namespace py = pybind11;
using namespace plant;

namespace {

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Triple = std::array<double, 3>;
using Row = Tableau::Row;

Vector vector_of(const Triple& parts) { return {parts[0], parts[1], parts[2]}; }

States states_of(const Array& array) {
    if (array.ndim() != 2 || array.shape(0) < 1 || array.shape(1) != 6) {
        throw py::value_error("states need a row of 6 for each satellite");
    }
    States states;
    for (py::ssize_t body = 0; body < array.shape(0); ++body) {
        const double* row = array.data(body);
        states.push_back({{row[0], row[1], row[2]}, {row[3], row[4], row[5]}});
    }
    return states;
}

Array array_of(const States& states) {
    Array array({states.size(), std::size_t{6}});
    double* next = array.mutable_data();
    for (const auto& [r, v] : states) {
        for (const double part : {r.x, r.y, r.z, v.x, v.y, v.z}) *next++ = part;
    }
    return array;
}

py::object accelerations(Forces& forces, double time_s, const Array& array) {
    const States states = states_of(array);
    States rates(states.size());
    forces.rates_at(time_s, states, rates);
    return array_of(rates)[py::make_tuple(py::ellipsis(), py::slice(3, 6, 1))];
}

std::shared_ptr<FullForces> full_forces(const Geopotential& gravity, const Atmosphere& air,
                                        std::function<std::array<Triple, 2>(double)> sun_and_moon_m,
                                        double start_rad, double rate_rad_s,
                                        const std::vector<std::array<double, 2>>& areas_m2_kg) {
    const Ephemeris ephemeris([source = std::move(sun_and_moon_m)](double time_s) {
        const auto [sun_m, moon_m] = source(time_s);
        return SunAndMoon{vector_of(sun_m), vector_of(moon_m)};
    });
    std::vector<Surface> surfaces;
    for (const auto& [ballistic, radiation] : areas_m2_kg)
        surfaces.push_back({ballistic, radiation});
    return std::make_shared<FullForces>(gravity, air, ephemeris,
                                        EarthRotation{start_rad, rate_rad_s}, surfaces);
}

}  // namespace

PYBIND11_MODULE(_plant, module) {
    py::register_local_exception<IntegrationError>(module, "IntegrationError",
                                                   PyExc_ArithmeticError);
    using Coefficients = const Geopotential::Coefficients&;
    py::class_<Geopotential>(module, "Geopotential")
        .def(py::init<double, double, Coefficients, Coefficients>());
    py::class_<Atmosphere>(module, "Atmosphere").def(py::init<double, double, Row, Row, double>());
    py::class_<Forces, std::shared_ptr<Forces>>(module, "Forces").def("__call__", &accelerations);
    py::class_<J2Forces, Forces, std::shared_ptr<J2Forces>>(module, "J2Forces").def(py::init<>());
    py::class_<FullForces, Forces, std::shared_ptr<FullForces>>(module, "FullForces")
        .def(py::init(&full_forces));
    py::class_<Tableau>(module, "Tableau")
        .def(py::init<decltype(Tableau::nodes), decltype(Tableau::stages), Row, Row,
                      decltype(Tableau::interpolant)>());
    py::class_<Motion>(module, "Motion")
        .def(py::init([](std::shared_ptr<Forces> forces, const Array& states,
                         const Tableau& tableau, double relative_tolerance) {
            if (!forces) throw py::type_error("a motion needs forces");
            return std::make_unique<Motion>(forces, states_of(states), tableau, relative_tolerance);
        }))
        .def("push", [](Motion& motion, std::size_t body, double start_s, double end_s,
                        const Triple& rtn) { motion.add({body, start_s, end_s, vector_of(rtn)}); })
        .def("rewind", &Motion::rewind)
        .def("states_at",
             [](Motion& motion, double time_s) { return array_of(motion.states_at(time_s)); })
        .def("settle", [](Motion& motion, double time_s) {
            const Approach found = motion.settle(time_s);
            return py::make_tuple(found.distance_m, found.time_s,
                                  py::make_tuple(found.body, found.other_body));
        });
}
