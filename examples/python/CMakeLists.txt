cmake_minimum_required(VERSION 3.22)
project(liftcount_python LANGUAGES CXX)

# The kernels are unrolled by hand, so -O3 would only lengthen the build.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
option(LIFTCOUNT_GMP "Use GMP for big integers; long answers are slow without it" ON)
set(LIFTCOUNT_FMT_HEADER_ONLY ON)

# A source distribution has its own copy of the library; pyproject.toml lists the files.
set(library ${PROJECT_SOURCE_DIR}/library)
if(NOT EXISTS ${library})
  get_filename_component(library ../.. ABSOLUTE)
endif()

include(${library}/cmake/dependencies.cmake)
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
set(missing "")
if(NOT liftcount_boost)
  list(APPEND missing libboost-dev)
endif()
if(NOT liftcount_fmt)
  list(APPEND missing libfmt-dev)
endif()
if(LIFTCOUNT_GMP AND NOT liftcount_NOT_FOUND_MESSAGE AND NOT LIFTCOUNT_HAS_GMP)
  list(APPEND missing libgmp-dev)
endif()
if(NOT Python_FOUND)
  list(APPEND missing python3-dev)
endif()
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "liftcount lacks a system package. On Debian and Ubuntu, run: apt-get install ${missing}")
endif()

add_subdirectory(${library} liftcount EXCLUDE_FROM_ALL)
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS src/core.cpp)
target_link_libraries(_core PRIVATE liftcount_core)
target_compile_definitions(_core PRIVATE LIFTCOUNT_VERSION="${SKBUILD_PROJECT_VERSION}")
target_compile_options(_core PRIVATE -Wall -Wextra -Wshadow -Wconversion $<$<BOOL:${LIFTCOUNT_WERROR}>:-Werror>)
set_target_properties(liftcount_core PROPERTIES CXX_VISIBILITY_PRESET hidden)
install(TARGETS _core LIBRARY DESTINATION liftcount)

# The module holds code of nanobind, and of the robin-map that nanobind brings, so the wheel carries
# their licences. Those of Boost and fmt ask for no notice in compiled code.
set(licences ${PROJECT_BINARY_DIR}/licences)
execute_process(COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/building/collect_licences.py
  ${licences} COMMAND_ERROR_IS_FATAL ANY)
install(FILES ${library}/LICENSE DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
install(DIRECTORY ${licences}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
