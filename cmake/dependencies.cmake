# Defines liftcount::dependencies, or else sets liftcount_NOT_FOUND_MESSAGE to say what is missing.
# The installed package runs this file too, so it finds the libraries of the machine that uses it,
# and holds no path of the one that built it.
cmake_policy(VERSION 3.22...3.27)
unset(liftcount_NOT_FOUND_MESSAGE)
if(TARGET liftcount::dependencies)
  return()
endif()

# Each function sets `result` to a target, or to nothing. Being functions, they leave the user's
# own variables, such as Boost_LIBRARIES, alone.

# Policy CMP0167 removes CMake's FindBoost, so headers without a package are looked for by hand.
function(liftcount_find_boost result)
  set(${result} "" PARENT_SCOPE)
  if(NOT TARGET Boost::headers)
    find_package(Boost 1.74 CONFIG QUIET)
  endif()
  if(TARGET Boost::headers)
    set(${result} Boost::headers PARENT_SCOPE)
    return()
  elseif(CMAKE_DISABLE_FIND_PACKAGE_Boost)
    return()
  endif()
  find_path(Boost_INCLUDE_DIR boost/version.hpp PATH_SUFFIXES include
    HINTS ${BOOST_INCLUDEDIR} ${Boost_ROOT} ${BOOST_ROOT} ENV BOOST_INCLUDEDIR ENV Boost_ROOT ENV BOOST_ROOT)
  if(EXISTS "${Boost_INCLUDE_DIR}/boost/version.hpp")
    file(STRINGS "${Boost_INCLUDE_DIR}/boost/version.hpp" line REGEX "^#define BOOST_VERSION ")
    string(REGEX MATCH "[0-9]+" version "${line}")
    if(version GREATER_EQUAL 107400)
      if(NOT TARGET liftcount::boost)
        add_library(liftcount::boost INTERFACE IMPORTED)
        target_include_directories(liftcount::boost INTERFACE "${Boost_INCLUDE_DIR}")
      endif()
      set(${result} liftcount::boost PARENT_SCOPE)
    endif()
  endif()
endfunction()

# A system's libfmt is built for one standard library. With another, fmt's headers serve alone.
# LIFTCOUNT_FMT_HEADER_ONLY asks for that too, so that what is built does not need libfmt to run.
function(liftcount_find_fmt result)
  set(${result} "" PARENT_SCOPE)
  if(NOT TARGET fmt::fmt)
    find_package(fmt QUIET)
  endif()
  if(NOT TARGET fmt::fmt)
    return()
  endif()
  set(${result} fmt::fmt PARENT_SCOPE)
  get_target_property(is_installed fmt::fmt IMPORTED)
  if(LIFTCOUNT_FMT_HEADER_ONLY AND TARGET fmt::fmt-header-only)
    set(${result} fmt::fmt-header-only PARENT_SCOPE)
  elseif(is_installed AND TARGET fmt::fmt-header-only AND CMAKE_CXX_COMPILER_LOADED)
    include(CheckCXXSourceCompiles)
    set(CMAKE_REQUIRED_LIBRARIES fmt::fmt)
    set(CMAKE_REQUIRED_QUIET ON)
    check_cxx_source_compiles([[
      #include <fmt/format.h>
      int main() { return fmt::format("{}", 1).empty(); }]] LIFTCOUNT_FMT_LINKS)
    if(NOT LIFTCOUNT_FMT_LINKS)
      set(${result} fmt::fmt-header-only PARENT_SCOPE)
    endif()
  endif()
endfunction()

liftcount_find_boost(liftcount_boost)
liftcount_find_fmt(liftcount_fmt)
find_package(Threads QUIET)

set(liftcount_missing "")
if(NOT liftcount_boost)
  list(APPEND liftcount_missing "Boost 1.74 or later")
endif()
if(NOT liftcount_fmt)
  list(APPEND liftcount_missing "fmt")
endif()
if(NOT TARGET Threads::Threads)
  list(APPEND liftcount_missing "a thread library")
endif()
if(liftcount_missing)
  list(JOIN liftcount_missing ", " liftcount_missing)
  set(liftcount_NOT_FOUND_MESSAGE "liftcount needs what CMake did not find: ${liftcount_missing}")
  return()
endif()

add_library(liftcount::dependencies INTERFACE IMPORTED)
target_link_libraries(liftcount::dependencies INTERFACE ${liftcount_boost} ${liftcount_fmt} Threads::Threads)

# Before version 20, libc++ has std::stop_token only with this flag. The flag does nothing with
# libstdc++, so it goes by the compiler: users choose libc++ in more ways than a check would see.
set(liftcount_flag "$<$<AND:$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,15>,\
$<VERSION_LESS:$<CXX_COMPILER_VERSION>,20>>:-fexperimental-library>")
target_compile_options(liftcount::dependencies INTERFACE
  "$<$<COMPILE_LANG_AND_ID:CXX,Clang,AppleClang>:${liftcount_flag}>")
target_link_options(liftcount::dependencies INTERFACE
  "$<$<LINK_LANG_AND_ID:CXX,Clang,AppleClang>:${liftcount_flag}>")

if(LIFTCOUNT_GMP OR NOT DEFINED LIFTCOUNT_GMP)
  find_path(LIFTCOUNT_GMP_INCLUDE_DIR gmp.h)
  find_library(LIFTCOUNT_GMP_LIBRARY gmp)
  if(LIFTCOUNT_GMP_INCLUDE_DIR AND LIFTCOUNT_GMP_LIBRARY)
    set(LIFTCOUNT_HAS_GMP ON)
    target_compile_definitions(liftcount::dependencies INTERFACE LIFTCOUNT_USE_GMP)
    target_include_directories(liftcount::dependencies INTERFACE ${LIFTCOUNT_GMP_INCLUDE_DIR})
    target_link_libraries(liftcount::dependencies INTERFACE ${LIFTCOUNT_GMP_LIBRARY})
  elseif(NOT liftcount_FIND_QUIETLY)
    message(STATUS "liftcount: GMP was not found, so long answers will be slow")
  endif()
endif()
