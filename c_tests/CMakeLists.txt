# The C ABI, tested against an installed package: `make test-c`, or
#
#     cmake -S c_tests -B build/c_tests -DCMAKE_PREFIX_PATH=PREFIX
#     cmake --build build/c_tests && ctest --test-dir build/c_tests

cmake_minimum_required(VERSION 3.18)
project(hnf_c_tests C CXX)
enable_testing()

find_package(hnf 0.1 REQUIRED)
find_package(Threads REQUIRED)
find_program(VALGRIND valgrind REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
# Or the compiler would keep quiet about hnf.h.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-g -O1 -Wall -Wextra -Wpedantic -Werror)
include_directories(support)

add_library(support STATIC support/matrices.c support/operations.c)
target_link_libraries(support PUBLIC hnf::hnf Threads::Threads m)

# The library prints nothing, and nor does a test that passes.
function(quiet_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "." TIMEOUT 600)
endfunction()

function(valgrind_test target)
  quiet_test(${target}_valgrind "${VALGRIND}" --quiet --error-exitcode=1 --fair-sched=try
    --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all
    $<TARGET_FILE:${target}> ${ARGN})
endfunction()

function(program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

foreach(name answers matrices refusals short sparse text)
  program(${name} api/${name}.c support)
  valgrind_test(${name})
endforeach()

configure_file(api/header.c header.cpp COPYONLY)
program(header_c api/header.c hnf::hnf)
program(header_cpp "${PROJECT_BINARY_DIR}/header.cpp" hnf::hnf)
foreach(name header_c header_cpp)
  target_compile_definitions(${name} PRIVATE PACKAGE_VERSION="${hnf_VERSION}")
  quiet_test(${name} ${name})
endforeach()

program(client_old_header frozen/client.c hnf::hnf)
target_include_directories(client_old_header BEFORE PRIVATE frozen)
valgrind_test(client_old_header)
program(client_static frozen/client.c hnf::hnf_static)
quiet_test(client_static client_static)
find_program(RUSTC rustc HINTS "$ENV{CARGO_HOME}/bin" PATHS "$ENV{HOME}/.cargo/bin" REQUIRED)
add_custom_command(OUTPUT libneighbour.a DEPENDS static/neighbour.rs
  COMMAND "${RUSTC}" --edition 2024 --crate-type staticlib "${PROJECT_SOURCE_DIR}/static/neighbour.rs")
add_custom_target(neighbour DEPENDS libneighbour.a)
program(static_alone static/host.c hnf::hnf_static)
program(static_first static/host.c hnf::hnf_static "${PROJECT_BINARY_DIR}/libneighbour.a")
program(static_second static/host.c "${PROJECT_BINARY_DIR}/libneighbour.a" hnf::hnf_static)
foreach(name static_first static_second)
  add_dependencies(${name} neighbour)
  target_compile_definitions(${name} PRIVATE WITH_NEIGHBOUR)
  target_link_options(${name} PRIVATE -s)
endforeach()
foreach(name static_alone static_first static_second)
  quiet_test(${name} ${name})
endforeach()
get_target_property(include_dirs hnf::hnf INTERFACE_INCLUDE_DIRECTORIES)
list(GET include_dirs 0 include_dir)
quiet_test(frozen_abi "${PROJECT_SOURCE_DIR}/frozen/check.sh" "${include_dir}/hnf.h"
  $<TARGET_FILE:hnf::hnf> $<TARGET_FILE:hnf::hnf_static>)

# Each takes the dimension of its matrices.
foreach(name allocator cancel concurrent memory process rounding)
  program(${name} host/${name}.c support)
endforeach()
quiet_test(allocator allocator 120)
quiet_test(cancel cancel 80)
quiet_test(concurrent concurrent 100)
quiet_test(memory memory 200)
quiet_test(process process 300)
quiet_test(rounding rounding 80)
valgrind_test(cancel 36)
valgrind_test(concurrent 36)

program(polls host/polls.c support)
quiet_test(polls polls 300000)
program(sweep host/sweep.c support)
foreach(input column row diagonal tall wide square planted sparse long)
  quiet_test(sweep_${input} sweep ${input})
endforeach()

program(zeros host/zeros.c "${GMP_LIBRARY}" ${CMAKE_DL_LIBS})
target_include_directories(zeros PRIVATE ${include_dirs})
quiet_test(zeros zeros $<TARGET_FILE:hnf::hnf>)
program(unload host/unload.c Threads::Threads ${CMAKE_DL_LIBS})
quiet_test(unload unload $<TARGET_FILE:hnf::hnf> 300)
valgrind_test(unload $<TARGET_FILE:hnf::hnf> 20)

program(demo ../examples/demo.c hnf::hnf)
add_test(NAME demo COMMAND demo 31)
set_tests_properties(demo PROPERTIES PASS_REGULAR_EXPRESSION
  "0 +0 +15 +12\n.* 1 +3 +15 +105\n.*19 diagonal entries are above 1, and their product has 141 bits")

# A page's C block is a program, and the text block after it is what that prints.
foreach(page reference embedding)
  set(page_file "${PROJECT_SOURCE_DIR}/../docs/${page}.md")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${page_file}")
  file(READ "${page_file}" text)
  if(NOT text MATCHES "```c\n([^`]+)```[^`]*```text\n([^`]+)```")
    message(FATAL_ERROR "${page_file} has no example")
  endif()
  file(WRITE "${PROJECT_BINARY_DIR}/${page}.c" "${CMAKE_MATCH_1}")
  program(docs_${page} "${PROJECT_BINARY_DIR}/${page}.c" hnf::hnf)
  add_test(NAME docs_${page} COMMAND docs_${page})
  string(REGEX REPLACE "[][.*+?^$()|]" "\\\\\\0" printed "${CMAKE_MATCH_2}")
  set_tests_properties(docs_${page} PROPERTIES PASS_REGULAR_EXPRESSION "^${printed}$")
endforeach()

add_test(NAME command COMMAND "${include_dir}/../bin/hnf" --version)
set_tests_properties(command PROPERTIES PASS_REGULAR_EXPRESSION "^hnf ${hnf_VERSION}")
