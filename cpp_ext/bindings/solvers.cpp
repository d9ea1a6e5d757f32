// Bindings for the C solver interface, whether linked in or loaded from a shared library.
#include <dlfcn.h>
#include <pybind11/stl.h>

#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "bindings/arrays.hpp"
#include "fg_solver.h"

namespace fg::bindings {
namespace {

struct Interface {
    decltype(&fg_solver_count) count;
    decltype(&fg_solver_at) at;
    decltype(&fg_solver_shape) shape;
    decltype(&fg_solver_workspace_bytes) workspace_bytes;
    decltype(&fg_solve) solve;
};

// What goes with one solver's static state, however many handles point at it.
struct Station {
    std::timed_mutex in_use;
    std::unique_ptr<double[]> memory;  // taken at the first solve
    fg_workspace workspace{};
};

// The structured solver has no static state, and so no handle, entry point or station.
struct Solver {
    const fg_solver* handle;
    fg_shape shape;
    decltype(&fg_solve) solve;
    std::size_t workspace_bytes;
    Station* station;
};

Station* station_for(const fg_solver* handle) {
    // Guarded by the GIL. Never destroyed: a daemon thread may still be solving at exit.
    static auto* stations = new std::map<const fg_solver*, Station>;
    return &(*stations)[handle];
}

std::vector<Solver> list_solvers(const Interface& library) {
    std::vector<Solver> solvers;
    for (std::size_t index = 0; index < library.count(); ++index) {
        const fg_solver* handle = library.at(index);
        solvers.push_back({handle, library.shape(handle), library.solve,
                           library.workspace_bytes(handle), station_for(handle)});
    }
    return solvers;
}

template <typename Function>
void resolve(void* library, const char* name, Function& function) {
    function = reinterpret_cast<Function>(dlsym(library, name));
    if (function == nullptr) throw std::runtime_error(std::string("no symbol ") + name);
}

// The library stays loaded for the life of the process.
std::vector<Solver> load_solvers(const std::string& path) {
    void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) throw std::runtime_error(dlerror());
    Interface library{};
    resolve(handle, "fg_solver_count", library.count);
    resolve(handle, "fg_solver_at", library.at);
    resolve(handle, "fg_solver_shape", library.shape);
    resolve(handle, "fg_solver_workspace_bytes", library.workspace_bytes);
    resolve(handle, "fg_solve", library.solve);
    return list_solvers(library);
}

class Deadline {
public:
    explicit Deadline(double limit_s) : limit_s_(limit_s) {}

    static int passed(void* context) {
        const auto* self = static_cast<const Deadline*>(context);
        const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - self->start_;
        return spent.count() < self->limit_s_ ? 0 : 1;
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double limit_s_;
};

// Waiting for another thread's solve counts against the deadline too.
fg_status solve_in_turn(const Solver& solver, const fg_problem& problem,
                        const fg_settings& settings, fg_solution& solution) {
    std::unique_lock<std::timed_mutex> turn(solver.station->in_use, std::defer_lock);
    while (!turn.try_lock_for(std::chrono::milliseconds(1))) {
        if (Deadline::passed(settings.deadline_context) != 0) return FG_DEADLINE;
    }
    Station& station = *solver.station;
    if (!station.memory) {
        station.memory.reset(new double[solver.workspace_bytes / sizeof(double)]);
        station.workspace = {station.memory.get(), solver.workspace_bytes, 0, 0, nullptr};
    }
    return solver.solve(solver.handle, &station.workspace, &problem, &settings, &solution);
}

Solver structured_solver(std::size_t burns, std::size_t cuts, std::size_t directions) {
    const fg_shape shape{burns, cuts, directions};
    const std::size_t bytes = fg_structured_workspace_bytes(shape);
    if (bytes == 0) throw std::invalid_argument("the structured solver cannot take this shape");
    return {nullptr, shape, nullptr, bytes, nullptr};
}

fg_status solve_structured(const Solver& solver, const fg_problem& problem,
                           const fg_settings& settings, fg_solution& solution) {
    if (problem.burns > solver.shape.burns || problem.cuts > solver.shape.cuts) return FG_TOO_LARGE;
    const std::size_t doubles = solver.workspace_bytes / sizeof(double);
    const std::unique_ptr<double[]> memory(new double[doubles]);
    fg_workspace workspace{memory.get(), solver.workspace_bytes, 0, 0, nullptr};
    return fg_structured_solve(solver.shape.directions, &workspace, &problem, &settings, &solution,
                               nullptr);
}

py::tuple solve(const Solver& solver, const Array& burn_cost, const Array& burn_limit,
                const Array& terminal_matrix, const Array& terminal_target, const Array& cut_matrix,
                const Array& cut_bound, const Array& cut_penalty, int max_iterations,
                double tolerance, double time_limit_s) {
    const py::ssize_t burns = burn_cost.size(), cuts = cut_bound.size();
    require_shape(burn_cost, {burns}, "burn_cost");
    require_shape(burn_limit, {burns}, "burn_limit");
    require_shape(terminal_matrix, {6, 3 * burns}, "terminal_matrix");
    require_shape(terminal_target, {6}, "terminal_target");
    require_shape(cut_matrix, {cuts, 3 * burns}, "cut_matrix");
    require_shape(cut_bound, {cuts}, "cut_bound");
    require_shape(cut_penalty, {cuts}, "cut_penalty");
    const fg_problem problem{static_cast<std::size_t>(burns),
                             static_cast<std::size_t>(cuts),
                             burn_cost.data(),
                             burn_limit.data(),
                             terminal_matrix.data(),
                             terminal_target.data(),
                             cut_matrix.data(),
                             cut_bound.data(),
                             cut_penalty.data()};
    Array controls({burns, py::ssize_t{3}});
    std::fill_n(controls.mutable_data(), controls.size(), std::nan(""));
    fg_solution solution{controls.mutable_data(), std::nan(""), 0};
    Deadline deadline(time_limit_s);
    const fg_settings settings{max_iterations, tolerance, Deadline::passed, &deadline};
    fg_status status;
    {
        py::gil_scoped_release unlocked;
        status = solver.handle == nullptr ? solve_structured(solver, problem, settings, solution)
                                          : solve_in_turn(solver, problem, settings, solution);
    }
    return py::make_tuple(static_cast<int>(status), controls, solution.objective,
                          solution.iterations);
}

}  // namespace

void bind_solvers(py::module_& module) {
    py::class_<Solver>(module, "Solver")
        .def_property_readonly("burns", [](const Solver& s) { return s.shape.burns; })
        .def_property_readonly("cuts", [](const Solver& s) { return s.shape.cuts; })
        .def_property_readonly("directions", [](const Solver& s) { return s.shape.directions; })
        .def_readonly("workspace_bytes", &Solver::workspace_bytes)
        .def("solve", solve);
    module.def("shipped_solvers", [] {
        return list_solvers(
            {fg_solver_count, fg_solver_at, fg_solver_shape, fg_solver_workspace_bytes, fg_solve});
    });
    module.def("load_solvers", load_solvers);
    module.def("structured_solver", structured_solver);
}

}  // namespace fg::bindings
