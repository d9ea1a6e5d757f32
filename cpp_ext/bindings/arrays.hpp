// Shape-checked passage between NumPy arrays and the kernels' plain structs of doubles.
#pragma once

#include <pybind11/numpy.h>

#include <cstring>
#include <string>
#include <vector>

namespace fg::bindings {

namespace py = pybind11;
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
// For an argument that is written to, and so must not be a converted copy.
using ArrayInPlace = py::array_t<double, py::array::c_style>;

inline constexpr py::ssize_t kAny = -1;

inline py::ssize_t extent(std::size_t count) { return static_cast<py::ssize_t>(count); }

inline void require_shape(const py::array& array, std::initializer_list<py::ssize_t> shape,
                          const char* name) {
    bool matches = array.ndim() == extent(shape.size());
    py::ssize_t axis = 0;
    for (const py::ssize_t length : shape) {
        matches = matches && (length == kAny || array.shape(axis) == length);
        ++axis;
    }
    if (matches) return;
    std::string wanted;
    for (const py::ssize_t length : shape) {
        wanted += (wanted.empty() ? "" : ", ") + (length == kAny ? "n" : std::to_string(length));
    }
    throw py::value_error(std::string(name) + " must have shape (" + wanted + "), not " +
                          std::string(py::str(array.attr("shape"))));
}

template <typename Record>
std::vector<Record> to_records(const Array& array) {
    std::vector<Record> records(static_cast<std::size_t>(array.nbytes()) / sizeof(Record));
    if (!records.empty()) {
        std::memcpy(records.data(), array.data(), records.size() * sizeof(Record));
    }
    return records;
}

template <typename Record>
Record to_record(const Array& array, const char* name) {
    require_shape(array, {extent(sizeof(Record) / sizeof(double))}, name);
    Record record;
    std::memcpy(&record, array.data(), sizeof record);
    return record;
}

// The array's own memory, as records.
template <typename Record>
const Record* records_in(const Array& array) {
    return reinterpret_cast<const Record*>(array.data());
}

template <typename Record, typename Writable>
Record* records_to_fill(Writable& array) {
    return reinterpret_cast<Record*>(array.mutable_data());
}

template <typename Record>
Array to_array(const Record* records, std::vector<py::ssize_t> shape) {
    Array array(std::move(shape));
    if (array.size() > 0) {
        std::memcpy(array.mutable_data(), records, static_cast<std::size_t>(array.nbytes()));
    }
    return array;
}

void bind_orbit(py::module_& module);
void bind_model(py::module_& module);
void bind_posing(py::module_& module);
void bind_kalman(py::module_& module);
void bind_tracks(py::module_& module);
void bind_solvers(py::module_& module);

}  // namespace fg::bindings
