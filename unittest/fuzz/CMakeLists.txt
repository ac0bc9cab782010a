# The core alone, built by Clang for libFuzzer. tools/fuzz runs it.
cmake_minimum_required(VERSION 3.22)
project(fesfm_fuzz LANGUAGES C)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all)
include(../../cmake/Dependencies.cmake)
include(../../cmake/Core.cmake)
target_compile_options(fesfm_core PRIVATE -Wno-pass-failed)

# Only what reads or checks a file guides the search. Traced, the arithmetic would take all the time.
foreach(pattern base/archive base/input base/safetensors base/structure* base/text_table base/words cv/network* cv/formula cv/terms
                forcefield/gbsa forcefield/landscape surface/grid surface/window model/model* model/view
                model/*_file job/*)
  file(GLOB readers ${core_dir}/${pattern}.c)
  set_source_files_properties(${readers} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endforeach()
foreach(backend double portable avx2 avx512) # they read no file, and are slow to build
  if(TARGET fesfm_${backend})
    target_compile_options(fesfm_${backend} PRIVATE -fno-sanitize=all -O0)
  endif()
endforeach()

add_executable(readers readers.c)
target_include_directories(readers PRIVATE ${core_dir})
target_link_libraries(readers PRIVATE fesfm_core fesfm_dependencies)
target_link_options(readers PRIVATE -fsanitize=fuzzer,address,undefined)
