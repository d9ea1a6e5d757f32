cmake_minimum_required(VERSION 3.20)
project(formation_guidance LANGUAGES C CXX)

option(FG_WARNINGS_AS_ERRORS "Fail on a warning in our own C and C++" OFF)
option(FG_BUILD_TESTS "Build the C unit tests of the generated solvers" OFF)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
# No fused multiply-add: the same problem gives the same bits on every 64-bit target.
add_compile_options(-ffp-contract=off -fno-math-errno)

set(FG_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion)
if(FG_WARNINGS_AS_ERRORS)
  list(APPEND FG_WARNINGS -Werror)
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# Generate the solver ladder. A size whose inputs have not changed is left untouched.
set(FG_GENERATED "${CMAKE_BINARY_DIR}/generated")
file(GLOB FG_GENERATOR CONFIGURE_DEPENDS "${CMAKE_SOURCE_DIR}/codegen/*.py")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${FG_GENERATOR})
execute_process(
  COMMAND "${Python_EXECUTABLE}" -B -m codegen.source_tree "${FG_GENERATED}"
  WORKING_DIRECTORY "${CMAKE_SOURCE_DIR}"
  COMMAND_ERROR_IS_FATAL ANY)
include("${FG_GENERATED}/sources.cmake")

file(GLOB FG_INTERFACE_SOURCES CONFIGURE_DEPENDS cpp_ext/solver/*.c cpp_ext/solver/structured/*.c)
# Those two stand in for ECOS in a bundle. Here the structured solver is called beside it.
list(FILTER FG_INTERFACE_SOURCES EXCLUDE REGEX "/fg_(qoco|listed)[.]c$")
add_library(fg_solver STATIC
  ${FG_INTERFACE_SOURCES}
  ${FG_ECOS_SOURCES} ${FG_GENERATED_SOURCES})
target_include_directories(fg_solver PUBLIC cpp_ext/solver)
target_include_directories(fg_solver SYSTEM PRIVATE ${FG_ECOS_INCLUDES})
target_compile_definitions(fg_solver PRIVATE ${FG_ECOS_DEFINITIONS})
target_link_libraries(fg_solver PUBLIC m)
set_source_files_properties(${FG_INTERFACE_SOURCES}
  PROPERTIES COMPILE_OPTIONS "${FG_WARNINGS}")
set_source_files_properties(${FG_ECOS_SOURCES} PROPERTIES COMPILE_OPTIONS -w)
# Generated files are tables and copy loops: higher levels only slow the build.
set_source_files_properties(${FG_GENERATED_SOURCES} PROPERTIES COMPILE_OPTIONS "-w;-O1")

file(GLOB FG_NATIVE_SOURCES CONFIGURE_DEPENDS cpp_ext/kernels/*.cpp cpp_ext/bindings/*.cpp)
pybind11_add_module(_native NO_EXTRAS ${FG_NATIVE_SOURCES})
target_include_directories(_native PRIVATE cpp_ext)
target_compile_options(_native PRIVATE ${FG_WARNINGS})
target_link_libraries(_native PRIVATE fg_solver ${CMAKE_DL_LIBS})

# The test bed's plant is built apart, so that it cannot come to share the kernels that it checks.
file(GLOB FG_PLANT_SOURCES CONFIGURE_DEPENDS cpp_ext/plant/*.cpp)
pybind11_add_module(_plant NO_EXTRAS ${FG_PLANT_SOURCES})
target_compile_options(_plant PRIVATE ${FG_WARNINGS})

if(FG_BUILD_TESTS)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -B -m codegen.bundle.expected_values "${FG_GENERATED}/tests"
    WORKING_DIRECTORY "${CMAKE_SOURCE_DIR}"
    COMMAND_ERROR_IS_FATAL ANY)
  enable_testing()
  include(tests/c/tests.cmake)
  fg_add_solver_tests("${FG_GENERATED}/tests")
endif()

install(TARGETS _native LIBRARY DESTINATION guidance)
install(TARGETS _plant LIBRARY DESTINATION hil_sim)
# Sizes past the ladder are compiled against the same interface.
install(DIRECTORY cpp_ext/solver/ DESTINATION guidance/_data/solver)
# The parts of a flight bundle that are the same for every mission.
install(DIRECTORY cpp_ext/bundle/ DESTINATION guidance/_data/bundle)
install(FILES LICENSE DESTINATION guidance/_data/bundle/licenses RENAME Apache-2.0.txt)
install(DIRECTORY tests/c/ DESTINATION guidance/_data/c_tests)
# The benchmarks run the paper's cases.
install(DIRECTORY examples/ DESTINATION guidance/_data/examples FILES_MATCHING PATTERN "*.toml")

# The licences of what the extension holds. AMD and LDL state theirs in their READMEs.
set(FG_LICENCES "${SKBUILD_METADATA_DIR}/licenses")
install(FILES "${FG_GENERATED}/ecos/COPYING" DESTINATION "${FG_LICENCES}" RENAME ECOS.txt)
install(FILES "${FG_GENERATED}/ecos/external/amd/README.txt" DESTINATION "${FG_LICENCES}" RENAME AMD.txt)
install(FILES "${FG_GENERATED}/ecos/external/ldl/README.txt" DESTINATION "${FG_LICENCES}" RENAME LDL.txt)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c
    "from importlib.metadata import distribution; print(distribution('pybind11').read_text('licenses/LICENSE').strip())"
  OUTPUT_FILE "${FG_GENERATED}/pybind11.txt"
  COMMAND_ERROR_IS_FATAL ANY)
install(FILES "${FG_GENERATED}/pybind11.txt" DESTINATION "${FG_LICENCES}")
