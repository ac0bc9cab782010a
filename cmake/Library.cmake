# The C library as others get it: libfesfm, its headers, and the CMake package fesfm.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(CONFIGURE OUTPUT nothing.c CONTENT "typedef int nothing;\n")
add_library(fesfm SHARED ${CMAKE_CURRENT_BINARY_DIR}/nothing.c)
target_link_libraries(fesfm PRIVATE -Wl,--whole-archive fesfm_core -Wl,--no-whole-archive)
target_include_directories(fesfm INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(fesfm PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/fesfm)
write_basic_package_version_file(fesfmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS fesfm EXPORT fesfmConfig LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(EXPORT fesfmConfig NAMESPACE fesfm:: DESTINATION ${package_dir})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fesfmConfigVersion.cmake DESTINATION ${package_dir})
install(FILES ${core_dir}/include/fesfm.h ${core_dir}/include/fesfm_answers.h TYPE INCLUDE)
