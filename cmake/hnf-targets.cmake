# Defines hnf::hnf and hnf::hnf_static, for the build tree and for the installed package. Further
# arguments go to add_library.
function(hnf_import_targets library_dir include_dir shared_file soname)
  add_library(hnf::hnf SHARED IMPORTED ${ARGN})
  set_target_properties(hnf::hnf PROPERTIES
    IMPORTED_LOCATION "${library_dir}/${shared_file}"
    IMPORTED_SONAME "${soname}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir};${GMP_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${GMP_LIBRARY}")

  add_library(hnf::hnf_static STATIC IMPORTED ${ARGN})
  set_target_properties(hnf::hnf_static PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libhnf.a"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir};${GMP_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${GMP_LIBRARY};pthread;m;${CMAKE_DL_LIBS}")
endfunction()

# Makes a target of the drop-in come first on a link line, and stay there under --as-needed, though a
# program may reach it only through FLINT. It names functions of FLINT, which a program may load later.
function(hnf_keep_dropin target)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_OPTIONS
    "LINKER:--push-state,--no-as-needed,$<TARGET_FILE:${target}>,--pop-state"
    "LINKER:--allow-shlib-undefined")
endfunction()
