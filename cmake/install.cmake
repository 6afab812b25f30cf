# The install rules. The package config and hnf.pc find the prefix from their own place, so that it
# can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(hnf_config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/hnf")

install(DIRECTORY include/ TYPE INCLUDE)
install(PROGRAMS "${hnf_built}/${hnf_shared_file}" TYPE LIB)
install(FILES "${hnf_built}/${hnf_soname_file}" "${hnf_built}/${hnf_link_name}"
  "${hnf_built}/libhnf.a" TYPE LIB)
if(HNF_BUILD_COMMAND)
  install(PROGRAMS "${hnf_built}/hnf" TYPE BIN)
endif()
install(FILES COPYING COPYING.LESSER DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/hnf")

configure_package_config_file(cmake/hnf-config.cmake.in hnf-config.cmake
  INSTALL_DESTINATION "${hnf_config_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
# The ABI only grows, so any later version will do.
write_basic_package_version_file(hnf-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/hnf-config.cmake" "${PROJECT_BINARY_DIR}/hnf-config-version.cmake"
  cmake/hnf-gmp.cmake cmake/hnf-targets.cmake
  DESTINATION "${hnf_config_dir}")

get_filename_component(hnf_pc_dir "${CMAKE_INSTALL_LIBDIR}/pkgconfig" ABSOLUTE
  BASE_DIR "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH hnf_pc_prefix "${hnf_pc_dir}" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" hnf_pc_prefix "${hnf_pc_prefix}")
foreach(kind LIBDIR INCLUDEDIR)
  set(hnf_pc_${kind} "${CMAKE_INSTALL_${kind}}")
  if(NOT IS_ABSOLUTE "${hnf_pc_${kind}}")
    string(PREPEND hnf_pc_${kind} "\${prefix}/")
  endif()
endforeach()
# Not every GMP has a gmp.pc for hnf.pc to require, so it holds GMP's flags itself.
set(hnf_pc_gmp_cflags "")
set(hnf_pc_gmp_libs "-lgmp")
if(hnf_gmp_include_hint)
  set(hnf_pc_gmp_cflags " -I\"${hnf_gmp_include_hint}\"")
endif()
if(hnf_gmp_library_hint)
  string(PREPEND hnf_pc_gmp_libs "-L\"${hnf_gmp_library_hint}\" ")
endif()
# On macOS the library's name starts with @rpath, so a program finds it by its run path alone.
set(hnf_pc_run_path "")
if(APPLE)
  set(hnf_pc_run_path " -Wl,-rpath,\${libdir}")
endif()
configure_file(cmake/hnf.pc.in hnf.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/hnf.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(HNF_FLINT)
  install(TARGETS ${hnf_dropins} LIBRARY)
  configure_file(cmake/hnf-flint.pc.in hnf-flint.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/hnf-flint.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
