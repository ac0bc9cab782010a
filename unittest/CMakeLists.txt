find_package(GTest REQUIRED)
include(GoogleTest)
get_filename_component(environment ${Python_EXECUTABLE} DIRECTORY)

# The core's inner headers, for tests and benchmarks.
add_library(fesfm_inside INTERFACE)
target_include_directories(fesfm_inside INTERFACE ${PROJECT_SOURCE_DIR}/src/core ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fesfm_inside INTERFACE fesfm_core fesfm_dependencies)
target_compile_options(fesfm_inside INTERFACE -O1)
target_compile_definitions(fesfm_inside INTERFACE SOURCE_DIR="${PROJECT_SOURCE_DIR}" ENVIRONMENT_BIN="${environment}")

# A LAMMPS in the same process, with the styles linked in.
add_library(fesfm_session STATIC support/session.cpp)
target_link_libraries(fesfm_session PUBLIC fesfm_inside fesfm_styles ${LAMMPS_LIBRARY} ${LAMMPS_MPI_LIBRARY})
# LAMMPS's library does not say where its MPI is, so the program must, for the libraries below it.
target_link_options(fesfm_session PUBLIC -Wl,--disable-new-dtags)

file(GLOB core_tests CONFIGURE_DEPENDS core/*.cpp)
add_executable(core_tests ${core_tests})
target_link_libraries(core_tests PRIVATE fesfm_inside GTest::gtest_main)

file(GLOB style_tests CONFIGURE_DEPENDS styles/*.cpp)
add_executable(style_tests ${style_tests})
target_link_libraries(style_tests PRIVATE fesfm_session GTest::gtest_main)

foreach(program core_tests style_tests)
  gtest_discover_tests(${program} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 600 ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

add_executable(force_rate ${PROJECT_SOURCE_DIR}/bench/force_rate.cpp)
target_link_libraries(force_rate PRIVATE fesfm_session)

find_program(NVCC nvcc)
if(NVCC)
  add_test(NAME Kernels.CompileAsDeviceCode
           COMMAND ${NVCC} -arch=sm_80 -Werror cross-execution-space-call -cubin -o kernels.cubin
                   -I${PROJECT_SOURCE_DIR}/src/core -I${PROJECT_SOURCE_DIR}/src/core/include
                   ${CMAKE_CURRENT_SOURCE_DIR}/kernels.cu)
endif()
