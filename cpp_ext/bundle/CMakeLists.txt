cmake_minimum_required(VERSION 3.20)
project(fg_solver LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(FG_PROGRAMS "Build the tests, the example and the solve server" ${is_top_level})
option(FG_WARNINGS_AS_ERRORS "Fail on a warning outside third-party and generated code" OFF)
if(is_top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE RelWithDebInfo)
endif()

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(FG_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion)
if(FG_WARNINGS_AS_ERRORS)
  list(APPEND FG_WARNINGS -Werror)
endif()
# No fused multiply-add: the same problem gives the same bits on every 64-bit target.
add_compile_options(-ffp-contract=off -fno-math-errno -ffunction-sections -fdata-sections)

include(cmake/sources.cmake)
add_library(fg_parts OBJECT ${FG_INTERFACE_SOURCES} ${FG_BACKEND_SOURCES} ${FG_GENERATED_SOURCES})
set_target_properties(fg_parts PROPERTIES C_VISIBILITY_PRESET hidden)
target_include_directories(fg_parts PRIVATE include src)
target_include_directories(fg_parts SYSTEM PRIVATE ${FG_BACKEND_INCLUDES})
target_compile_definitions(fg_parts PRIVATE ${FG_BACKEND_DEFINITIONS}
  $<$<PLATFORM_ID:Generic>:FG_SINGLE_THREADED>)
set_source_files_properties(${FG_INTERFACE_SOURCES} PROPERTIES COMPILE_OPTIONS "${FG_WARNINGS}")
set_source_files_properties(${FG_BACKEND_SOURCES} PROPERTIES COMPILE_OPTIONS -w)
set_source_files_properties(${FG_GENERATED_SOURCES} PROPERTIES COMPILE_OPTIONS "-w;-O1")
# The structured solver's short inner loops must be unrolled, to keep their sums in registers.
list(FILTER FG_INTERFACE_SOURCES INCLUDE REGEX "/fg_path_")
set_property(SOURCE ${FG_INTERFACE_SOURCES} APPEND PROPERTY COMPILE_OPTIONS
  $<$<CONFIG:RelWithDebInfo>:-O3>)

include(cmake/hide_symbols.cmake)
fg_add_sealed_library(fg_solver fg_parts)
add_library(fg_solver::fg_solver ALIAS fg_solver)
target_include_directories(fg_solver
  PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:include>")
target_link_libraries(fg_solver PUBLIC m)

install(TARGETS fg_solver EXPORT fg_solver ARCHIVE DESTINATION lib)
install(DIRECTORY include/ DESTINATION include)
install(DIRECTORY licenses DESTINATION share/fg_solver)
install(FILES manifest.json DESTINATION share/fg_solver)
install(EXPORT fg_solver NAMESPACE fg_solver:: FILE fg_solver-config.cmake DESTINATION lib/cmake/fg_solver)

if(NOT FG_PROGRAMS)
  return()
endif()
enable_testing()

function(fg_add_program name)
  add_executable(${name} ${ARGN})
  target_compile_options(${name} PRIVATE ${FG_WARNINGS})
  target_link_libraries(${name} PRIVATE fg_solver ${FG_BOARD_SUPPORT})
endfunction()

if(FG_BOARD STREQUAL "mps2-an500")
  set(FG_BOARD_SUPPORT fg_board)
  set(FG_FLASH_BYTES 4194304 CACHE STRING "Flash that a program may use")
  set(FG_RAM_BYTES 4194304 CACHE STRING "RAM that a program may use, stack included")
  set(FG_STACK_BYTES 16384 CACHE STRING "Of that, the stack")
  set(FG_HEAP_BYTES 16384 CACHE STRING "Of that, the heap for printf")
  add_library(fg_board OBJECT cortex-m7/startup.c)
  target_compile_options(fg_board PRIVATE ${FG_WARNINGS})
  target_link_options(fg_board INTERFACE -nostartfiles --specs=rdimon.specs
    "LINKER:--gc-sections,--defsym=flash_bytes=${FG_FLASH_BYTES},--defsym=ram_bytes=${FG_RAM_BYTES}"
    "LINKER:--defsym=stack_bytes=${FG_STACK_BYTES},--defsym=heap_bytes=${FG_HEAP_BYTES}"
    "SHELL:-T \"${PROJECT_SOURCE_DIR}/cortex-m7/mps2-an500.ld\"")
  fg_add_program(fg_measure cortex-m7/measure.c tests/problems.c)
  target_include_directories(fg_measure PRIVATE tests)
  add_test(NAME measure COMMAND fg_measure)
else()
  fg_add_program(fg_server pil/fg_server.c pil/stdio_main.c)
endif()

fg_add_program(fg_example example/example.c)
add_test(NAME example COMMAND fg_example)
add_test(NAME manifest COMMAND "${CMAKE_COMMAND}" -P "${PROJECT_SOURCE_DIR}/cmake/check_manifest.cmake")
include(tests/tests.cmake)
fg_add_solver_tests("${PROJECT_SOURCE_DIR}/tests")
