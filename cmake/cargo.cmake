# The target hnf_cargo, which runs cargo and copies what it makes to ${hnf_built}. The build is
# optimised whatever CMAKE_BUILD_TYPE says.

find_program(HNF_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" PATHS "$ENV{HOME}/.cargo/bin")
file(STRINGS Cargo.toml hnf_rust_needed REGEX "^rust-version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" hnf_rust_needed "${hnf_rust_needed}")
set(hnf_rust_found "")
if(HNF_CARGO)
  execute_process(COMMAND "${HNF_CARGO}" -vV OUTPUT_VARIABLE hnf_cargo_says ERROR_QUIET)
  string(REGEX MATCH "[0-9]+\\.[0-9.]+" hnf_rust_found "${hnf_cargo_says}")
  string(REGEX REPLACE ".*host: ([^\n]+).*" "\\1" hnf_rust_host "${hnf_cargo_says}")
endif()
string(CONCAT hnf_rust_advice
  "Install Rust ${hnf_rust_needed} or later from https://rustup.rs, or name its cargo with "
  "-DHNF_CARGO=PATH.")
if(NOT hnf_rust_found)
  message(FATAL_ERROR "cargo was not found. ${hnf_rust_advice}")
elseif(hnf_rust_found VERSION_LESS hnf_rust_needed)
  message(FATAL_ERROR "${HNF_CARGO} is version ${hnf_rust_found}. ${hnf_rust_advice}")
endif()

if(DEFINED ENV{CARGO_TARGET_DIR})
  get_filename_component(hnf_target_dir "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
else()
  set(hnf_target_dir "${PROJECT_BINARY_DIR}/cargo")
endif()
set(HNF_CARGO_TARGET_DIR "${hnf_target_dir}" CACHE PATH "Where cargo builds")

include(cmake/compiler.cmake)
set(hnf_cargo_env "CC=${hnf_compiler}")
if(hnf_gmp_library_hint)
  list(APPEND hnf_cargo_env "HNF_GMP_LIB_DIR=${hnf_gmp_library_hint}")
endif()

# Cargo builds for the processor that it runs on. Apple's tools take the rest from the environment.
if(APPLE)
  if(CMAKE_OSX_ARCHITECTURES AND NOT CMAKE_OSX_ARCHITECTURES STREQUAL CMAKE_HOST_SYSTEM_PROCESSOR)
    message(FATAL_ERROR "libhnf is built for ${CMAKE_HOST_SYSTEM_PROCESSOR} alone, not for "
      "${CMAKE_OSX_ARCHITECTURES}. Unset CMAKE_OSX_ARCHITECTURES.")
  endif()
  if(IS_DIRECTORY "${CMAKE_OSX_SYSROOT}")
    list(APPEND hnf_cargo_env "SDKROOT=${CMAKE_OSX_SYSROOT}")
  endif()
  if(CMAKE_OSX_DEPLOYMENT_TARGET)
    list(APPEND hnf_cargo_env "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
  endif()
endif()

# The 0 is ABI_VERSION in build.rs.
set(hnf_link_name "libhnf${CMAKE_SHARED_LIBRARY_SUFFIX}")
if(APPLE)
  set(hnf_soname_file "libhnf.0.dylib")
  set(hnf_shared_file "libhnf.${PROJECT_VERSION}.dylib")
  set(hnf_soname "@rpath/${hnf_soname_file}")
else()
  set(hnf_soname_file "libhnf.so.0")
  set(hnf_shared_file "libhnf.so.${PROJECT_VERSION}")
  set(hnf_soname "${hnf_soname_file}")
endif()

set(hnf_built "${PROJECT_BINARY_DIR}/built")
file(MAKE_DIRECTORY "${hnf_built}")
file(CREATE_LINK "${hnf_shared_file}" "${hnf_built}/${hnf_soname_file}" SYMBOLIC)
file(CREATE_LINK "${hnf_soname_file}" "${hnf_built}/${hnf_link_name}" SYMBOLIC)

set(hnf_products "${hnf_built}/${hnf_shared_file}" "${hnf_built}/libhnf.a")
if(HNF_BUILD_COMMAND)
  list(APPEND hnf_products "${hnf_built}/hnf")
endif()

# Cargo knows what is out of date, so it runs every time. MAKEFLAGS would name a job server that
# make has not passed down.
add_custom_target(hnf_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS ${hnf_cargo_env}
    "${CMAKE_COMMAND}" "-DCARGO=${HNF_CARGO}" "-DTARGET_DIR=${HNF_CARGO_TARGET_DIR}"
    "-DWITH_COMMAND=${HNF_BUILD_COMMAND}" "-DBUILT=${hnf_built}"
    "-DLINK_NAME=${hnf_link_name}" "-DSHARED_FILE=${hnf_shared_file}" "-DFOR_APPLE=${APPLE}"
    "-DCOMPILER=${CMAKE_C_COMPILER}" "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}"
    "-DARCHIVER=${CMAKE_AR}" -P "${PROJECT_SOURCE_DIR}/cmake/build.cmake"
  BYPRODUCTS ${hnf_products}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
