# Finds GMP, for the build and for the installed package. Sets GMP_INCLUDE_DIR and GMP_LIBRARY, and
# hnf_gmp_problem if either is missing. A GMP_ROOT is searched alone: a silent fall back to the
# system's GMP could put two of them in one process.

set(hnf_gmp_root "${GMP_ROOT}")
if(NOT hnf_gmp_root)
  set(hnf_gmp_root "$ENV{GMP_ROOT}")
endif()

if(hnf_gmp_root)
  find_path(GMP_INCLUDE_DIR gmp.h PATHS "${hnf_gmp_root}" NO_DEFAULT_PATH
    PATH_SUFFIXES include "include/${CMAKE_LIBRARY_ARCHITECTURE}")
  find_library(GMP_LIBRARY gmp PATHS "${hnf_gmp_root}" NO_DEFAULT_PATH
    PATH_SUFFIXES lib lib64 "lib/${CMAKE_LIBRARY_ARCHITECTURE}")
else()
  find_path(GMP_INCLUDE_DIR gmp.h HINTS ${hnf_gmp_include_hint})
  find_library(GMP_LIBRARY gmp HINTS ${hnf_gmp_library_hint})
endif()
mark_as_advanced(GMP_INCLUDE_DIR GMP_LIBRARY)

if(GMP_INCLUDE_DIR AND GMP_LIBRARY)
  set(hnf_gmp_problem "")
elseif(hnf_gmp_root)
  string(CONCAT hnf_gmp_problem
    "GMP was not found in GMP_ROOT, ${hnf_gmp_root}, which should hold include/gmp.h and "
    "lib/libgmp. Name another prefix, or none, and install libgmp-dev (Debian, Ubuntu) or "
    "gmp-devel (Fedora).")
else()
  string(CONCAT hnf_gmp_problem
    "GMP was not found. Install libgmp-dev (Debian, Ubuntu), gmp-devel (Fedora) or gmp (Homebrew), "
    "or name its prefix with -DGMP_ROOT=PREFIX.")
endif()
