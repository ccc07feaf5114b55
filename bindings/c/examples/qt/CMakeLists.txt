# A Qt 6 image-format plugin, with which QMovie and QImageReader play animated SVG.
#
#     cmake -S . -B build && cmake --build build && ctest --test-dir build
#     QT_PLUGIN_PATH=$PWD/build any-qt-image-viewer spinner.svg

cmake_minimum_required(VERSION 3.18)
project(svgplay_qt LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_AUTOMOC ON)

find_package(Qt6 REQUIRED COMPONENTS Gui)
find_package(PkgConfig REQUIRED)
pkg_check_modules(svgplay REQUIRED IMPORTED_TARGET svgplay)

add_library(svgplay_qt MODULE handler.cpp plugin.cpp)
target_link_libraries(svgplay_qt PRIVATE Qt6::Gui PkgConfig::svgplay)
set_target_properties(svgplay_qt PROPERTIES LIBRARY_OUTPUT_DIRECTORY imageformats)

# It links only Qt, as a viewer does.
add_executable(movie_test movie_test.cpp)
target_link_libraries(movie_test PRIVATE Qt6::Gui)

enable_testing()
add_test(NAME movie COMMAND movie_test)
set_tests_properties(movie PROPERTIES TIMEOUT 120 ENVIRONMENT
    "QT_QPA_PLATFORM=offscreen;QT_PLUGIN_PATH=${CMAKE_CURRENT_BINARY_DIR}")
