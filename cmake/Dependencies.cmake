# The libraries of the core, as the target fesfm_dependencies.
add_library(fesfm_dependencies INTERFACE)

function(fesfm_require package header library)
  find_path(FESFM_INCLUDE_${package} ${header} PATH_SUFFIXES ${ARGN})
  if(library)
    find_library(FESFM_LIBRARY_${package} ${library} PATH_SUFFIXES ${ARGN})
  endif()
  if(NOT FESFM_INCLUDE_${package} OR (library AND NOT FESFM_LIBRARY_${package}))
    message(FATAL_ERROR "${header} or its library is missing. On Debian: apt-get install ${package}")
  endif()
  target_include_directories(fesfm_dependencies SYSTEM INTERFACE ${FESFM_INCLUDE_${package}})
  target_link_libraries(fesfm_dependencies INTERFACE ${FESFM_LIBRARY_${package}})
endfunction()

# OpenBLAS comes before GSL, so that GSL calls it and not its own slow CBLAS. It must be the
# pthread build: our threads call it at once, and the serial build has no locks.
fesfm_require(libopenblas-dev openblas_config.h openblas openblas-pthread openblas)
fesfm_require(libgsl-dev gsl/gsl_eigen.h gsl)
fesfm_require(libjansson-dev jansson.h jansson)
fesfm_require(libsleef-dev sleef.h sleef)
fesfm_require(librandom123-dev Random123/philox.h "")

find_package(OpenMP REQUIRED COMPONENTS C)
target_link_libraries(fesfm_dependencies INTERFACE OpenMP::OpenMP_C m)
