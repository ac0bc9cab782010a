# The engine "kokkos", as the target fesfm_kokkos. Without Kokkos that target is empty.
set(FESFM_KOKKOS AUTO CACHE STRING "Build the engine kokkos: ON, OFF, or AUTO for if Kokkos is found")
get_filename_component(kokkos_dir ${CMAKE_CURRENT_LIST_DIR}/../kokkos ABSOLUTE)

# A LAMMPS that has Kokkos lends its own: two copies in one program break.
if(FESFM_KOKKOS AND NOT TARGET Kokkos::kokkos)
  find_package(Kokkos QUIET)
endif()
if(NOT FESFM_KOKKOS OR NOT TARGET Kokkos::kokkos)
  if(FESFM_KOKKOS AND NOT FESFM_KOKKOS STREQUAL AUTO)
    message(FATAL_ERROR "Kokkos is missing. Set Kokkos_ROOT, or on Debian: apt-get install libtrilinos-kokkos-dev")
  endif()
  add_library(fesfm_kokkos INTERFACE)
  return()
endif()

file(GLOB kokkos_sources CONFIGURE_DEPENDS ${kokkos_dir}/*.cpp)
fesfm_unify(kokkos_sources)
add_library(fesfm_kokkos STATIC ${kokkos_sources})
fesfm_core_part(fesfm_kokkos)
target_include_directories(fesfm_kokkos PUBLIC ${kokkos_dir})
target_compile_definitions(fesfm_kokkos PUBLIC FESFM_WITH_KOKKOS)
target_link_libraries(fesfm_kokkos PRIVATE fesfm_core)
if(TARGET trilinos_kokkoscore) # Debian's Kokkos::kokkos names a missing folder
  target_include_directories(fesfm_kokkos SYSTEM PRIVATE ${Kokkos_INCLUDE_DIRS})
  target_link_libraries(fesfm_kokkos PRIVATE trilinos_kokkoscore)
else()
  target_link_libraries(fesfm_kokkos PRIVATE Kokkos::kokkos)
endif()
