# Defines liftcount::compiled: the same library, with its engines compiled once in the user's own
# build and not again in every source file. It is built only if something links to it.
if(NOT TARGET liftcount_compiled)
  add_library(liftcount_compiled STATIC EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/compiled.cpp)
  add_library(liftcount::compiled ALIAS liftcount_compiled)
  set_target_properties(liftcount_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(liftcount_compiled PUBLIC liftcount::liftcount)
  target_compile_options(liftcount_compiled INTERFACE
    "$<$<COMPILE_LANGUAGE:CXX>:SHELL:-include \"${CMAKE_CURRENT_LIST_DIR}/compiled.hpp\">")
endif()
