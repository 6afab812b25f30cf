# Part of build.cmake: makes the static library OUTPUT from cargo's, INPUT, with no global name but
# hnf_*.
#
# Cargo's also defines Rust's standard library and compiler builtins, among them some 50 functions of
# libm, which would take the place of the host's. So it is linked into one object, keeping what the
# functions of HEADER reach, and all other names in that become local.

if(EXISTS "${OUTPUT}" AND NOT "${INPUT}" IS_NEWER_THAN "${OUTPUT}")
  return()
endif()

file(STRINGS "${HEADER}" declarations REGEX "^[a-z].*hnf_[a-z0-9_]+\\(")
string(REGEX MATCHALL "hnf_[a-z0-9_]+\\(" names "${declarations}")
list(TRANSFORM names REPLACE "\\(" "")
get_filename_component(folder "${OUTPUT}" DIRECTORY)
set(object "${folder}/hnf.o")

if(FOR_APPLE)
  # Mach-O names start with an underscore, and `ld -r` makes local those that it does not export.
  list(TRANSFORM names PREPEND "-Wl,-u,_")
  run("${COMPILER}" -r -nostdlib ${names} "-Wl,-exported_symbol,_hnf_*" "${INPUT}" -o "${object}")
else()
  list(TRANSFORM names PREPEND "--undefined=")
  run("${LINKER}" -r --gc-sections ${names} "${INPUT}" -o "${object}")
  # A later link would drop a group of sections that another Rust library has too, and with it a
  # name that is local here. The embedded bitcode would make binutils read the object by a plugin.
  # Weak names of libc that the kept code does not use come out of `ld -r` as strong ones.
  run("${OBJCOPY}" --wildcard --keep-global-symbol=hnf_* --remove-section=.group
    --strip-unneeded-symbol=!hnf_* "--strip-unneeded-symbol=[a-z]*"
    --remove-section=.llvmbc --remove-section=.llvmcmd "${object}")
endif()
file(REMOVE "${OUTPUT}")
run("${ARCHIVER}" rcs "${OUTPUT}" "${object}")
file(REMOVE "${object}")
