cmake_minimum_required(VERSION 3.22)
project(fesfm VERSION 0.1.0 LANGUAGES C CXX)

option(FESFM_PLUGIN "Build the LAMMPS plugin besides the C library" ON)
option(FESFM_TESTS "Build the tests and the benchmark programs" OFF)
option(FESFM_WERROR "Treat warnings in the source as errors" OFF)
option(FESFM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(FESFM_SANITIZE)
  # AddressSanitizer sees what the checks of pointers would, and they make the tests four times slower.
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr
                      -fno-sanitize-address-use-after-scope -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  set(CMAKE_C_FLAGS_RELEASE "-O3")
  set(CMAKE_CXX_FLAGS_RELEASE "-O1")
  # Checked, these loops would take a fifth of the tests' time. tools/fuzz trains a model with them checked.
  set_source_files_properties(src/core/flow/mlp.c PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Core.cmake)
include(cmake/Library.cmake)
if(FESFM_PLUGIN)
  include(cmake/Kokkos.cmake)
  include(cmake/Lammps.cmake)
  include(cmake/Plugin.cmake)
endif()

if(FESFM_TESTS)
  enable_testing()
  add_subdirectory(unittest)
endif()
