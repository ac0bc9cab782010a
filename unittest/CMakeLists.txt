find_package(GTest REQUIRED)
include(GoogleTest)
get_filename_component(environment ${Python_EXECUTABLE} DIRECTORY)

# For the unified sources, which are made here.
configure_file(.clang-tidy .clang-tidy COPYONLY)

# The core's inner headers, for tests and benchmarks.
add_library(fesfm_inside INTERFACE)
target_include_directories(fesfm_inside INTERFACE ${PROJECT_SOURCE_DIR}/src/core ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fesfm_inside INTERFACE fesfm_core fesfm_dependencies)
target_compile_options(fesfm_inside INTERFACE -Og -fno-sanitize=all) # the tests themselves
target_compile_definitions(fesfm_inside INTERFACE SOURCE_DIR="${PROJECT_SOURCE_DIR}" ENVIRONMENT_BIN="${environment}"
                           POTENTIALS="${LAMMPS_POTENTIALS}")

# A LAMMPS in the same process, with the styles linked in.
add_library(fesfm_session STATIC support/session.cpp ../src/plugin/styles.cpp)
target_compile_definitions(fesfm_session PRIVATE FESFM_LAMMPS_VERSION="")
target_link_libraries(fesfm_session PUBLIC fesfm_inside fesfm_styles ${LAMMPS_LIBRARY} ${LAMMPS_MPI_LIBRARY})
# LAMMPS's library does not say where its MPI is, so the program must, for the libraries below it.
target_link_options(fesfm_session PUBLIC -Wl,--disable-new-dtags)

file(GLOB core_tests CONFIGURE_DEPENDS core/*.cpp)
fesfm_unify(core_tests)
add_executable(core_tests ${core_tests})
target_link_libraries(core_tests PRIVATE fesfm_inside GTest::gtest_main)

file(GLOB style_tests CONFIGURE_DEPENDS styles/*.cpp)
list(FILTER style_tests EXCLUDE REGEX "/(batched|kokkos|listed)_test")
fesfm_unify(style_tests)
add_executable(style_tests ${style_tests})
target_link_libraries(style_tests PRIVATE fesfm_session GTest::gtest_main)

# These alone are built to check a device.
file(GLOB engine_tests styles/batched_test.cpp styles/kokkos_test.cpp styles/listed_test.cpp)
fesfm_unify(engine_tests)
add_executable(engine_tests ${engine_tests})
target_link_libraries(engine_tests PRIVATE fesfm_session GTest::gtest_main)

set(discovery DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
set(limits TIMEOUT 600 ENVIRONMENT OMP_NUM_THREADS=1)
gtest_discover_tests(core_tests ${discovery} PROPERTIES ${limits})
gtest_discover_tests(engine_tests ${discovery} PROPERTIES ${limits})
gtest_discover_tests(style_tests ${discovery} TEST_FILTER -Parallel*:Family* PROPERTIES ${limits})
# A rank that waits keeps its core busy, so these have the machine to themselves.
gtest_discover_tests(style_tests ${discovery} TEST_FILTER Parallel* PROPERTIES ${limits} RUN_SERIAL ON)
foreach(ranks 1 2)
  add_test(NAME TrialForces.OnRanks${ranks} COMMAND ${environment}/mpirun -np ${ranks} $<TARGET_FILE:style_tests> --gtest_filter=Family*)
  set_tests_properties(TrialForces.OnRanks${ranks} PROPERTIES ${limits} PROCESSORS ${ranks})
endforeach()
add_test(NAME TrialForces.OnRanks4 COMMAND ${environment}/mpirun -np 4 $<TARGET_FILE:style_tests> --gtest_filter=Family*Molecule:Family*NewtonOff:Family*/Eam)
set_tests_properties(TrialForces.OnRanks4 PROPERTIES ${limits} RUN_SERIAL ON)

add_executable(vector_math vector_math.c)
target_compile_definitions(vector_math PRIVATE _DEFAULT_SOURCE)
target_link_libraries(vector_math PRIVATE fesfm_inside)
add_test(NAME Kernels.VectorMath COMMAND vector_math)

foreach(name amber convert docs layers library tutorials)
  add_test(NAME Installed.${name} COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/installed/test_${name}.py)
  set_tests_properties(Installed.${name} PROPERTIES ${limits})
endforeach()

add_executable(force_rate ${PROJECT_SOURCE_DIR}/bench/force_rate.cpp)
target_link_libraries(force_rate PRIVATE fesfm_session)

# tools/fuzz builds this with Clang. Here it is only listed, for the analysers.
add_library(fuzz_readers OBJECT EXCLUDE_FROM_ALL fuzz/readers.c)
target_link_libraries(fuzz_readers PRIVATE fesfm_inside)

find_program(NVCC nvcc)
if(NVCC) # ctest -V shows the registers and the local memory of each kernel; CI saves the time of optimising them
  add_test(NAME Kernels.CompileForSm80AndSm90
           COMMAND ${NVCC} -gencode "arch=compute_80,code=[sm_80,sm_90]" -Xptxas -O$<IF:$<BOOL:${FESFM_SANITIZE}>,0,3>
                   -Werror cross-execution-space-call,all-warnings --resource-usage -fatbin -o kernels.fatbin
                   -I${PROJECT_SOURCE_DIR}/kokkos -I${PROJECT_SOURCE_DIR}/src/core
                   -I${PROJECT_SOURCE_DIR}/src/core/include -I${listed_dir} ${CMAKE_CURRENT_SOURCE_DIR}/kernels.cu)
endif()
