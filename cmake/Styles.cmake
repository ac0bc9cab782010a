# The LAMMPS styles, as the target fesfm_styles. It needs the target fesfm_lammps_headers.
get_filename_component(styles_dir ${CMAKE_CURRENT_LIST_DIR}/../src/USER-FESFM ABSOLUTE)
file(GLOB style_sources CONFIGURE_DEPENDS ${styles_dir}/*.cpp)
add_library(fesfm_styles OBJECT ${style_sources})
target_include_directories(fesfm_styles PUBLIC ${styles_dir})
target_link_libraries(fesfm_styles PUBLIC fesfm_core fesfm_kokkos fesfm_lammps_headers)
target_compile_features(fesfm_styles PUBLIC cxx_std_17)
fesfm_strict(fesfm_styles)
