# The C library, as the target fesfm_core.
get_filename_component(core_dir ${CMAKE_CURRENT_LIST_DIR}/../src/core ABSOLUTE)

function(fesfm_strict target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON C_STANDARD 11 C_EXTENSIONS OFF
                                             C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<COMPILE_LANGUAGE:C>:-Wshadow>
                                           $<$<BOOL:${FESFM_WERROR}>:-Werror>)
endfunction()

# Replaces a list of C++ files by one that includes them all, so that the large headers of others are
# compiled and analysed once. Clang's analyser looks into what a file of this name includes.
function(fesfm_unify sources)
  list(TRANSFORM ${sources} REPLACE ".+" "#include \"\\0\" // NOLINT(bugprone-suspicious-include)\n" OUTPUT_VARIABLE lines)
  string(JOIN "" lines ${lines})
  set(file ${CMAKE_CURRENT_BINARY_DIR}/UnifiedSource_${sources}.cpp)
  file(CONFIGURE OUTPUT ${file} CONTENT "${lines}" @ONLY)
  set(${sources} ${file} PARENT_SCOPE)
endfunction()

# As LAMMPS does for its styles: a new file in kernel/cv needs to be named nowhere else.
set(listed_dir ${CMAKE_CURRENT_BINARY_DIR}/listed)
file(GLOB cv_kernels CONFIGURE_DEPENDS RELATIVE ${core_dir}/kernel/cv ${core_dir}/kernel/cv/*.h)
list(TRANSFORM cv_kernels REPLACE "(.+)\\.h" " X(\\1)" OUTPUT_VARIABLE names)
list(TRANSFORM cv_kernels REPLACE ".+" "#include \"kernel/cv/\\0\"\n" OUTPUT_VARIABLE includes)
string(JOIN "" names ${names})
string(JOIN "" includes ${includes})
file(CONFIGURE OUTPUT ${listed_dir}/cv_kernel_names.h CONTENT "#define CV_KERNELS(X)${names}\n")
file(CONFIGURE OUTPUT ${listed_dir}/cv_kernel_bodies.h CONTENT "${includes}")

function(fesfm_core_part target)
  fesfm_strict(${target})
  target_include_directories(${target} PRIVATE ${core_dir} PUBLIC ${core_dir}/include ${listed_dir})
  target_compile_definitions(${target} PRIVATE _DEFAULT_SOURCE)
  # Not -ffast-math: infinity and NaN rule configurations out.
  target_compile_options(${target} PRIVATE -fno-math-errno -ffp-contract=fast)
  target_link_libraries(${target} PRIVATE fesfm_dependencies)
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS ${core_dir}/*.c)
list(REMOVE_ITEM core_sources ${core_dir}/backend/cpu.c ${core_dir}/backend/pair_pass.c)
add_library(fesfm_core STATIC ${core_sources})
fesfm_core_part(fesfm_core)

# The same kernel bodies for each kind of processor; backend/choose.c picks one at run time.
function(fesfm_backend name)
  add_library(fesfm_${name} OBJECT ${core_dir}/backend/cpu.c)
  if(NOT name STREQUAL double)
    target_sources(fesfm_${name} PRIVATE ${core_dir}/backend/pair_pass.c)
  endif()
  fesfm_core_part(fesfm_${name})
  target_compile_options(fesfm_${name} PRIVATE -DBACKEND=${name} -Wno-psabi ${ARGN})
  if(name MATCHES avx) # the portable one is the same text, and is sanitized
    target_compile_options(fesfm_${name} PRIVATE -fno-sanitize=all)
  endif()
  target_sources(fesfm_core PRIVATE $<TARGET_OBJECTS:fesfm_${name}>)
endfunction()

fesfm_backend(double -DBACKEND_IS_DOUBLE)
fesfm_backend(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  fesfm_backend(avx2 -mavx2 -mfma)
  fesfm_backend(avx512 -mavx512f -mavx512dq -mfma)
endif()
