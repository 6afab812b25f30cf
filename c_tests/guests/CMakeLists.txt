# The ways into libhnf from C++, FLINT and PARI, and their examples, against an installed package:
#
#     cmake -S c_tests/guests -B build/guests -DCMAKE_PREFIX_PATH=PREFIX
#     cmake --build build/guests && ctest --test-dir build/guests
#
# The package must be built with HNF_FLINT and HNF_FLINT_LIBRARY, and PYTHON must have python-flint.
# To test another FLINT, add its prefix to CMAKE_PREFIX_PATH.

cmake_minimum_required(VERSION 3.18)
project(hnf_guests C CXX)
enable_testing()

find_package(hnf REQUIRED)
find_path(FLINT_INCLUDE_DIR flint/fmpz_mat.h REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
find_path(PARI_INCLUDE_DIR pari/pari.h REQUIRED)
find_program(GP gp REQUIRED)
find_program(VALGRIND valgrind REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
# Or the compiler would keep quiet about libhnf's headers.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
include_directories(SYSTEM "${FLINT_INCLUDE_DIR}" "${PARI_INCLUDE_DIR}")
link_libraries(hnf::hnf)

set(examples "${CMAKE_CURRENT_SOURCE_DIR}/../../examples")
set(memcheck "${VALGRIND}" --quiet --error-exitcode=1 --leak-check=full
             --errors-for-leak-kinds=definite,indirect
             "--suppressions=${CMAKE_CURRENT_SOURCE_DIR}/loader.supp")

function(expect_output name pattern)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${pattern}")
endfunction()

add_executable(cpp cpp.cpp)
add_test(NAME cpp COMMAND ${memcheck} $<TARGET_FILE:cpp>)
add_executable(cpp_example "${examples}/cpp/hermite.cpp")
expect_output(cpp_example "^3 3\n4 1 9\n0 5 3\n0 0 10\n.*not in the lattice\n$" cpp_example)

configure_file(flint.c flint.cpp COPYONLY)
add_executable(flint flint.c)
add_executable(flint_as_cpp "${CMAKE_CURRENT_BINARY_DIR}/flint.cpp")
target_include_directories(flint_as_cpp PRIVATE .)
add_executable(flint_example "${examples}/flint/hermite.c")
foreach(target flint flint_as_cpp flint_example)
  target_link_libraries(${target} "${FLINT_LIBRARY}")
endforeach()
add_test(NAME flint COMMAND ${memcheck} $<TARGET_FILE:flint>)
add_test(NAME flint_as_cpp COMMAND flint_as_cpp)
expect_output(flint_example "^3 3  4 1 9 0 5 3 0 0 10\n$" flint_example)

# The drop-in, in programs that know nothing of libhnf.
set(dropin $<TARGET_FILE:hnf::flint>)
set(served "[1-9][0-9]* calls served by libhnf")
function(dropin_test name preloaded pattern)
  expect_output(${name} "${pattern}" env HNF_FLINT_VERBOSE=1 "LD_PRELOAD=${preloaded}" ${ARGN})
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "==[0-9]+==|leaving a call")
endfunction()

# dropin_program(NAME SOURCE LIBRARY...), with nothing else on its link line.
function(dropin_program name source)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES LINK_LIBRARIES "-Wl,--as-needed;${ARGN};gmp")
endfunction()

add_library(dropin_checks OBJECT dropin.c)
set(checks $<TARGET_OBJECTS:dropin_checks>)
dropin_program(dropin_linked ${checks} hnf::flint "${FLINT_LIBRARY}")
dropin_program(dropin_preloaded ${checks} "${FLINT_LIBRARY}")
dropin_program(dropin_late ${checks} -Wl,--no-as-needed "${FLINT_LIBRARY}" ${dropin})
get_target_property(library_dir hnf::flint IMPORTED_LOCATION)
get_filename_component(library_dir "${library_dir}" DIRECTORY)
set_target_properties(dropin_late PROPERTIES BUILD_RPATH "${library_dir}")
set(in_use "^libhnf_flint: in use with FLINT [23].*")
set(every_size HNF_FLINT_EVERY_SIZE=1)
dropin_test(dropin_linked "" "${in_use}${served}, 0 left.*agrees"
  ${every_size} ${memcheck} $<TARGET_FILE:dropin_linked> small)
dropin_test(dropin_preloaded ${dropin} "${in_use}${served}.*agrees"
  $<TARGET_FILE:dropin_preloaded> large)
dropin_test(dropin_late "" "not in use: .*libflint.* comes first.* 0 calls served.*agrees"
  ${every_size} $<TARGET_FILE:dropin_late> eta)
expect_output(dropin_leaves_eta_to_flint_quietly "^agrees with FLINT\n$"
  env ${every_size} $<TARGET_FILE:dropin_linked> eta)

# With no libhnf to load, every call goes to FLINT.
add_custom_command(TARGET dropin_preloaded POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E copy ${dropin} alone.so)
dropin_test(dropin_alone ./alone.so "standing aside: libhnf.*agrees"
  ${every_size} $<TARGET_FILE:dropin_preloaded> eta)

dropin_program(dropin_signals dropin_signals.c "${FLINT_LIBRARY}" pthread)
dropin_test(dropin_signals ${dropin} "${served}.*survived its signals" $<TARGET_FILE:dropin_signals>)

# A program that reaches the drop-in only through FLINT, by CMake's target and by pkg-config's flags.
find_program(PKG_CONFIG pkg-config REQUIRED)
execute_process(COMMAND "${PKG_CONFIG}" --libs "${library_dir}/pkgconfig/hnf-flint.pc"
  OUTPUT_VARIABLE pkg_config_flags OUTPUT_STRIP_TRAILING_WHITESPACE)
dropin_program(indirect_cmake dropin_indirect.c "${FLINT_LIBRARY}" hnf::flint)
dropin_program(indirect_pkg_config dropin_indirect.c ${pkg_config_flags} "${FLINT_LIBRARY}")
set_target_properties(indirect_pkg_config PROPERTIES BUILD_RPATH "${library_dir}")
foreach(name indirect_cmake indirect_pkg_config)
  dropin_test(dropin_${name} "" "${served}" ${every_size} $<TARGET_FILE:${name}>)
endforeach()

# The archive's members are the two halves of static_flint.c.
foreach(member USED_BY_THE_PROGRAM USED_BY_THE_DROPIN)
  add_library(${member} OBJECT static_flint.c)
  target_compile_definitions(${member} PRIVATE ${member} SHARED_FLINT="${FLINT_LIBRARY}")
endforeach()
add_library(static_flint STATIC
  $<TARGET_OBJECTS:USED_BY_THE_PROGRAM> $<TARGET_OBJECTS:USED_BY_THE_DROPIN>)
dropin_program(dropin_static static_flint.c hnf::flint static_flint ${CMAKE_DL_LIBS})
expect_output(dropin_static "^works with a static FLINT\n$" dropin_static)

foreach(version 3.9.0 4.0.0)
  add_library(flint_${version} SHARED strange_flint.c)
  target_compile_definitions(flint_${version} PRIVATE VERSION="${version}")
  add_executable(user_${version} strange_flint.c)
  target_link_libraries(user_${version} flint_${version})
  dropin_test(dropin_strange_${version} ${dropin} "unknown FLINT ${version}.*its own function ran"
    $<TARGET_FILE:user_${version}>)
endforeach()

find_program(PYTHON python3 HINTS "${CMAKE_CURRENT_SOURCE_DIR}/../../.venv/bin" REQUIRED)
add_library(tail_call MODULE tail_call.c)
target_compile_options(tail_call PRIVATE -O2)
set_target_properties(tail_call PROPERTIES LINK_LIBRARIES "${FLINT_LIBRARY}")
dropin_test(dropin_python ${dropin}
  "in use[^\n]*tail_call.*in use with FLINT 3[^\n]*python_flint.*every FLINT agrees.*${served}"
  "${PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/several_flints.py" $<TARGET_FILE:tail_call>
  "${FLINT_LIBRARY}")
dropin_test(dropin_by_handle "" "found by its handle.*${served}, 1 left"
  "${PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/flint_by_handle.py" "${library_dir}/libhnf_flint_linked.so")

add_library(hnf_gp MODULE "${examples}/pari/hnf_gp.c")
set_target_properties(hnf_gp PROPERTIES PREFIX "")
# PARI's macros expand to conversions and to names that hide one another.
target_compile_options(hnf_gp PRIVATE -Wno-conversion -Wno-shadow)
expect_output(pari "^agrees with mathnf\n$"
  sh -c "exec \"$@\" </dev/null" sh
  "${GP}" -q -f "${examples}/pari/hnf.gp" "${CMAKE_CURRENT_SOURCE_DIR}/pari.gp")
