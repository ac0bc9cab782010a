cmake_minimum_required(VERSION 3.22)
project(fesfm VERSION 0.1.0 LANGUAGES C CXX)

option(FESFM_TESTS "Build the tests and the benchmark programs" OFF)
option(FESFM_WERROR "Treat warnings in the source as errors" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Core.cmake)
include(cmake/Lammps.cmake)

file(GLOB style_sources CONFIGURE_DEPENDS src/USER-FESFM/*.cpp)
add_library(fesfm_styles OBJECT ${style_sources})
target_include_directories(fesfm_styles PUBLIC src/USER-FESFM)
target_link_libraries(fesfm_styles PUBLIC fesfm_core fesfm_lammps_headers)
fesfm_strict(fesfm_styles)

# LAMMPS loads every *plugin.so in LAMMPS_PLUGIN_PATH. Its own symbols come from the running program.
add_library(fesfmplugin MODULE src/plugin/fesfm_plugin.cpp)
target_link_libraries(fesfmplugin PRIVATE fesfm_styles)
target_compile_definitions(fesfmplugin PRIVATE FESFM_LAMMPS_VERSION="${LAMMPS_VERSION}")
set_target_properties(fesfmplugin PROPERTIES PREFIX "" INSTALL_RPATH_USE_LINK_PATH ON)
fesfm_strict(fesfmplugin)
install(TARGETS fesfmplugin LIBRARY DESTINATION fesfm)

if(FESFM_TESTS)
  enable_testing()
  add_subdirectory(unittest)
endif()
