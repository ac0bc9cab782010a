# The core alone, built by Clang for libFuzzer. tools/fuzz runs it.
cmake_minimum_required(VERSION 3.22)
project(fesfm_fuzz LANGUAGES C)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
include(../../cmake/Dependencies.cmake)
include(../../cmake/Core.cmake)
target_compile_options(fesfm_portable PRIVATE -fno-sanitize=all) # it reads no file, and is slow to build
target_compile_options(fesfm_core PRIVATE -Wno-pass-failed)

add_executable(readers readers.c)
target_include_directories(readers PRIVATE ${core_dir})
target_link_libraries(readers PRIVATE fesfm_core fesfm_dependencies)
target_link_options(readers PRIVATE -fsanitize=fuzzer,address,undefined)
