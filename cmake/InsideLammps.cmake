# Builds FESFM into LAMMPS, whose source stays as it is:
#
#   cmake -S lammps/cmake -B build -D CMAKE_PROJECT_lammps_INCLUDE=/path/to/this/file
set(fesfm_cmake_dir ${CMAKE_CURRENT_LIST_DIR})
enable_language(C)

# LAMMPS makes its lists of styles from these properties.
foreach(kind FIX COMPUTE COMMAND)
  file(GLOB headers ${fesfm_cmake_dir}/../src/USER-FESFM/*.h)
  foreach(header ${headers})
    file(STRINGS ${header} is_of_kind REGEX "^#ifdef ${kind}_CLASS")
    if(is_of_kind)
      set_property(GLOBAL APPEND PROPERTY ${kind} ${header})
    endif()
  endforeach()
endforeach()

function(fesfm_join_lammps)
  include(${fesfm_cmake_dir}/Dependencies.cmake)
  include(${fesfm_cmake_dir}/Core.cmake)
  if(PKG_KOKKOS AND NOT TARGET Kokkos::kokkos)
    add_library(Kokkos::kokkos ALIAS kokkos)
  endif()
  include(${fesfm_cmake_dir}/Kokkos.cmake)
  file(GLOB sources ${fesfm_cmake_dir}/../src/USER-FESFM/*.cpp)
  target_sources(lammps PRIVATE ${sources})
  target_compile_features(lammps PRIVATE cxx_std_17)
  target_include_directories(lammps PRIVATE ${fesfm_cmake_dir}/../src/USER-FESFM)
  target_link_libraries(lammps PRIVATE $<BUILD_INTERFACE:fesfm_core> $<BUILD_INTERFACE:fesfm_kokkos>)
endfunction()
cmake_language(DEFER CALL fesfm_join_lammps)
