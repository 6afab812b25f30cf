# A project that uses libhnf. With one that is installed, or else with one that CMake fetches:
#
#     cmake -B build -DCMAKE_PREFIX_PATH=PREFIX
#     cmake -B build -DHNF_URL=URL -DHNF_TAG=COMMIT
#
# Then: cmake --build build && build/hermite

cmake_minimum_required(VERSION 3.18)
project(hermite C)

if(HNF_URL)
  include(FetchContent)
  FetchContent_Declare(hnf GIT_REPOSITORY "${HNF_URL}" GIT_TAG "${HNF_TAG}")
  FetchContent_MakeAvailable(hnf)
else()
  find_package(hnf 0.1 REQUIRED)
endif()

add_executable(hermite hermite.c)
target_link_libraries(hermite PRIVATE hnf::hnf)
