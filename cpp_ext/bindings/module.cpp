#include "bindings/arrays.hpp"

PYBIND11_MODULE(_native, module) {
    module.doc() = "Generated solvers and numerical kernels. Private to formation-guidance.";
    fg::bindings::bind_orbit(module);
    fg::bindings::bind_model(module);
    fg::bindings::bind_posing(module);
    fg::bindings::bind_kalman(module);
    fg::bindings::bind_tracks(module);
    fg::bindings::bind_solvers(module);
}
