# Drives cargo, and offers hnf::hnf and hnf::hnf_static, here and from the installed package.
cmake_minimum_required(VERSION 3.18...3.25)

file(STRINGS Cargo.toml hnf_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" hnf_version "${hnf_version}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
project(hnf VERSION ${hnf_version} LANGUAGES C
  DESCRIPTION "Proven Hermite and Smith normal forms of integer matrices")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" hnf_is_top_level)
option(HNF_BUILD_COMMAND "Build the command hnf" ${hnf_is_top_level})
option(HNF_FLINT "Build libhnf_flint.so, which serves FLINT's exact linear algebra" OFF)
set(HNF_FLINT_LIBRARY "" CACHE FILEPATH
  "With HNF_FLINT, a shared FLINT for libhnf_flint_linked.so to stand in for")
option(HNF_INSTALL "Add the install rules" ${hnf_is_top_level})

include(cmake/cargo.cmake)

include(cmake/hnf-targets.cmake)
hnf_import_targets("${hnf_built}" "${PROJECT_SOURCE_DIR}/include"
  "${hnf_shared_file}" "${hnf_soname}" GLOBAL)
add_dependencies(hnf::hnf hnf_cargo)
add_dependencies(hnf::hnf_static hnf_cargo)

if(HNF_FLINT)
  include(cmake/flint.cmake)
endif()

if(HNF_INSTALL)
  include(cmake/install.cmake)
  if(hnf_is_top_level)
    include(cmake/package.cmake)
  endif()
endif()
