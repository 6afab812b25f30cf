# libhnf_flint.so, the drop-in for FLINT. It needs no FLINT to build, and loads libhnf when it first
# needs it, from its own folder or the loader's usual ones. libhnf_flint_linked.so is the same code,
# linked to HNF_FLINT_LIBRARY, so that its handle has all of FLINT's names.
if(APPLE)
  message(FATAL_ERROR
    "HNF_FLINT needs an ELF system, such as Linux. On macOS, call libhnf through hnf_flint.h.")
endif()

add_library(hnf_flint_objects OBJECT flint/bases.c flint/exports.c flint/find.c flint/probe.c
  flint/report.c flint/serve.c flint/signals.c)
set_target_properties(hnf_flint_objects PROPERTIES
  C_STANDARD 11 C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
target_include_directories(hnf_flint_objects
  PRIVATE "${PROJECT_SOURCE_DIR}/include" "${GMP_INCLUDE_DIR}")
target_compile_definitions(hnf_flint_objects PRIVATE _GNU_SOURCE HNF_SONAME="${hnf_soname}")
target_compile_options(hnf_flint_objects PRIVATE -O2 -Wall -Wextra -Wpedantic)

# Further arguments are folders for its run path. A handler of ours may outlive a `dlclose`.
function(hnf_add_dropin name)
  add_library(${name} SHARED $<TARGET_OBJECTS:hnf_flint_objects>)
  add_dependencies(${name} hnf_cargo)
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
    LIBRARY_OUTPUT_DIRECTORY "${hnf_built}" BUILD_WITH_INSTALL_RPATH ON
    INSTALL_RPATH "$ORIGIN;${ARGN}")
  target_link_libraries(${name} PRIVATE pthread ${CMAKE_DL_LIBS})
  target_link_options(${name} PRIVATE LINKER:-z,nodelete)
  set(hnf_dropins ${hnf_dropins} ${name} PARENT_SCOPE)
endfunction()

hnf_add_dropin(hnf_flint)
add_library(hnf::flint ALIAS hnf_flint)
hnf_keep_dropin(hnf_flint)

if(HNF_FLINT_LIBRARY)
  get_filename_component(hnf_flint_dir "${HNF_FLINT_LIBRARY}" DIRECTORY)
  hnf_add_dropin(hnf_flint_linked "${hnf_flint_dir}")
  target_link_libraries(hnf_flint_linked
    PRIVATE -Wl,--push-state,--no-as-needed "${HNF_FLINT_LIBRARY}" -Wl,--pop-state)
endif()
