# Defines liftcount::compiled: the same library, with its bodies compiled once in the user's own
# build and out of sight of the user's files. It is built only if something links to it.
if(NOT TARGET liftcount_compiled)
  set(liftcount_parts ${CMAKE_CURRENT_LIST_DIR}/parts)
  # All that the library's own number types need, the longest part first.
  add_library(liftcount_core STATIC EXCLUDE_FROM_ALL ${liftcount_parts}/planning.cpp
    ${liftcount_parts}/sampling.cpp ${liftcount_parts}/rings.cpp ${liftcount_parts}/text.cpp
    ${liftcount_parts}/exact.cpp ${liftcount_parts}/graphs.cpp)
  target_link_libraries(liftcount_core PUBLIC liftcount::liftcount)
  target_compile_definitions(liftcount_core PUBLIC LIFTCOUNT_COMPILED)
  # Nearly every part includes these, so they are read once.
  target_precompile_headers(liftcount_core PRIVATE
    <liftcount/driver/solver.hpp> <liftcount/plan/decomposition.hpp>)

  add_library(liftcount_compiled STATIC EXCLUDE_FROM_ALL ${liftcount_parts}/any_number.cpp)
  add_library(liftcount::compiled ALIAS liftcount_compiled)
  target_link_libraries(liftcount_compiled PUBLIC liftcount_core)
  # A static library waits for nothing that it links to, so all parts are compiled side by side.
  set_target_properties(liftcount_core liftcount_compiled PROPERTIES
    POSITION_INDEPENDENT_CODE ON OPTIMIZE_DEPENDENCIES ON)
endif()
