# The crate gmp-mpfr-sys compiles and runs a probe of GMP. It takes $CC for the name of a program, and
# passes it no flags. So ${hnf_compiler} is a script that holds the whole command, with the chosen GMP
# before any other. A probe that must run also rules out building for another machine.

set(hnf_no_cross "libhnf cannot be cross-compiled, since its build runs a program that probes GMP.")
if(CMAKE_CROSSCOMPILING AND NOT "${CMAKE_SYSTEM_NAME} ${CMAKE_SYSTEM_PROCESSOR}"
    MATCHES "^${CMAKE_HOST_SYSTEM_NAME} (${CMAKE_HOST_SYSTEM_PROCESSOR})?$")
  message(FATAL_ERROR "${hnf_no_cross} Build it on ${CMAKE_SYSTEM_NAME} ${CMAKE_SYSTEM_PROCESSOR}, "
    "or in an emulator of it.")
endif()
if(NOT "$ENV{CARGO_BUILD_TARGET}" MATCHES "^(${hnf_rust_host}|host-tuple)?$")
  message(FATAL_ERROR "${hnf_no_cross} CARGO_BUILD_TARGET is $ENV{CARGO_BUILD_TARGET}, but cargo "
    "runs on ${hnf_rust_host}.")
endif()

include(cmake/hnf-gmp.cmake)
if(hnf_gmp_problem)
  message(FATAL_ERROR "${hnf_gmp_problem}")
endif()
get_filename_component(hnf_gmp_library_dir "${GMP_LIBRARY}" DIRECTORY)

# The hints name GMP's folders, unless every compiler searches them. CMake's lists of implicit folders
# cannot tell that alone: they include those of CFLAGS and LDFLAGS, which cargo does not read.
set(hnf_system_dir "^(/usr)?/(include|lib|lib64)(/${CMAKE_LIBRARY_ARCHITECTURE})?$")
set(hnf_gmp_include_hint "${GMP_INCLUDE_DIR}")
if(GMP_INCLUDE_DIR MATCHES "${hnf_system_dir}"
    AND GMP_INCLUDE_DIR IN_LIST CMAKE_C_IMPLICIT_INCLUDE_DIRECTORIES)
  set(hnf_gmp_include_hint "")
endif()
set(hnf_gmp_library_hint "${hnf_gmp_library_dir}")
if(hnf_gmp_library_dir MATCHES "${hnf_system_dir}"
    AND hnf_gmp_library_dir IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
  set(hnf_gmp_library_hint "")
endif()

configure_file(cmake/cc.in cc @ONLY)
set(hnf_compiler "${PROJECT_BINARY_DIR}/cc")

set(hnf_probe "${PROJECT_BINARY_DIR}/gmp_probe")
file(WRITE "${hnf_probe}.c" "#include <gmp.h>\nint main(void) { return !*gmp_version; }\n")
execute_process(COMMAND sh -c "\"$0\" \"$1.c\" -lgmp -o \"$1\" && \"$1\""
  "${hnf_compiler}" "${hnf_probe}" RESULT_VARIABLE hnf_probe_failed ERROR_VARIABLE hnf_probe_says)
if(hnf_probe_failed)
  message(FATAL_ERROR "${CMAKE_C_COMPILER} made no program with ${GMP_LIBRARY} that runs on this "
    "machine. ${hnf_no_cross}\n${hnf_probe_says}")
endif()
