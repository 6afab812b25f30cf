# A script, run in the source folder: builds with cargo, and puts the products into BUILT.

function(run)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE failure OUTPUT_VARIABLE output)
  if(failure)
    list(GET ARGN 0 tool)
    message(FATAL_ERROR "${tool} failed: ${failure}")
  endif()
  set(output "${output}" PARENT_SCOPE)
endfunction()

if(NOT WITH_COMMAND)
  set(library_only --lib --no-default-features)
endif()
run("${CARGO}" build --release --locked ${library_only} --target-dir "${TARGET_DIR}"
  --message-format json-render-diagnostics)

# The folder of the products depends on cargo's settings, such as CARGO_BUILD_TARGET.
if(NOT output MATCHES "\"([^\"]+)/libhnf\\.a\"")
  message(FATAL_ERROR "${CARGO} did not say where it put libhnf.a")
endif()
set(release "${CMAKE_MATCH_1}")

run("${CMAKE_COMMAND}" -E copy_if_different "${release}/${LINK_NAME}" "${BUILT}/${SHARED_FILE}")
if(WITH_COMMAND)
  run("${CMAKE_COMMAND}" -E copy_if_different "${release}/hnf" "${BUILT}")
endif()

set(INPUT "${release}/libhnf.a")
set(OUTPUT "${BUILT}/libhnf.a")
set(HEADER include/hnf.h)
include("${CMAKE_CURRENT_LIST_DIR}/archive.cmake")
