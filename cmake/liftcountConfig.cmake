include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/liftcountTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/compiled.cmake)
