# The LAMMPS of a Python environment: the target fesfm_lammps_headers, and LAMMPS_VERSION,
# LAMMPS_LIBRARY, LAMMPS_MPI_LIBRARY and LAMMPS_POTENTIALS.
# The wheel's own CMake files name paths that it lacks.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter)
execute_process(COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/locate_lammps.py
                OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "${Python_EXECUTABLE} has no LAMMPS. Run tools/setup, or pip install 'lammps[mpi]'")
endif()
list(POP_FRONT found LAMMPS_VERSION lammps_include mpi_include LAMMPS_LIBRARY LAMMPS_MPI_LIBRARY
     LAMMPS_POTENTIALS)

add_library(fesfm_lammps_headers INTERFACE)
target_include_directories(fesfm_lammps_headers SYSTEM INTERFACE ${lammps_include} ${mpi_include})
target_compile_definitions(fesfm_lammps_headers INTERFACE LAMMPS_SMALLBIG MPICH_SKIP_MPICXX)
