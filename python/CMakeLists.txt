# Puts the shared library into the wheel. pip runs this, through pyproject.toml.
cmake_minimum_required(VERSION 3.18...3.25)
project(hnf_python LANGUAGES C)

add_subdirectory(.. libhnf)
install(PROGRAMS "$<TARGET_FILE:hnf::hnf>" DESTINATION hnf RENAME libhnf.so)
