find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "liftcount: Catch2 was not found, so the tests will not be built")
  return()
endif()

add_library(liftcount_catch INTERFACE)
target_include_directories(liftcount_catch INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(liftcount_catch INTERFACE LIFTCOUNT_TESTS="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(liftcount_catch INTERFACE liftcount::compiled)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_compile_definitions(liftcount_catch INTERFACE LIFTCOUNT_CATCH2_V3)
  target_link_libraries(liftcount_catch INTERFACE Catch2::Catch2WithMain)
else()
  add_library(liftcount_catch_main STATIC harness/main.cpp)
  target_link_libraries(liftcount_catch_main PUBLIC Catch2::Catch2)
  target_compile_options(liftcount_catch_main PRIVATE -O0)
  target_link_libraries(liftcount_catch INTERFACE liftcount_catch_main)
endif()

set(LIFTCOUNT_TEST_OPTIMIZATION -O1 CACHE STRING "For the tests' own code, which is slow to compile")
set(LIFTCOUNT_TEST_THINNING 1 CACHE STRING "Runs one in so many of the random cases")
target_compile_definitions(liftcount_catch INTERFACE LIFTCOUNT_TEST_THINNING=${LIFTCOUNT_TEST_THINNING})
add_custom_target(checked_programs)

# Each program is one translation unit, since reading the headers takes longer than most files.
function(add_unit_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "TAGS;SOURCES")
  add_executable(${name} ${given_SOURCES})
  target_link_libraries(${name} PRIVATE liftcount_catch)
  target_compile_options(${name} PRIVATE ${LIFTCOUNT_TEST_OPTIMIZATION})
  add_dependencies(checked_programs ${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(tag IN LISTS given_TAGS)
    add_test(NAME unit.${tag} COMMAND ${name} "[${tag}]" --warn NoAssertions)
  endforeach()
endfunction()

add_unit_tests(test_counting TAGS brute axioms paths graph infer io identities symbolic SOURCES
  solve/brute.cpp solve/symbolic.cpp solve/identities.cpp axioms/axioms.cpp graph/polynomials.cpp infer/inference.cpp
  infer/queries.cpp io/model/model_files.cpp io/graph/graph_files.cpp io/graph/tables.cpp axioms/paths.cpp)
add_unit_tests(test_plans TAGS logic cells routes seeds tallies degrees bounds solve evidence sweeps configurations SOURCES
  logic/formulas.cpp cells/cell_graphs.cpp plan/routes.cpp plan/route_seeds.cpp engine/witnesses/tallies.cpp plan/bounds.cpp
  engine/width/evidence.cpp graph/sweeps.cpp graph/few_colours.cpp driver/many_primes.cpp
  engine/configurations/sums.cpp plan/conditioning.cpp engine/witnesses/degrees.cpp)
add_unit_tests(test_numbers TAGS number series transforms types paper SOURCES
  number/rings.cpp number/real/balls.cpp number/real/two_words.cpp series/twists.cpp series/transforms.cpp
  solve/number_types.cpp paper/paper_tables.cpp paper/parts.cpp)
add_unit_tests(test_samples TAGS samples SOURCES sample/draws.cpp sample/paths.cpp sample/totals.cpp)
add_unit_tests(test_threads TAGS threads machine containers SOURCES
  driver/threads.cpp support/machine.cpp support/containers.cpp)
set_tests_properties(unit.samples PROPERTIES COST 100)  # The longest start first.

add_subdirectory(fuzz)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
foreach(release first_release second_release)
  add_executable(${release} package/${release}.cpp)
  target_link_libraries(${release} PRIVATE liftcount::compiled)
  target_compile_options(${release} PRIVATE -O0)
  add_test(NAME package.${release} COMMAND ${release})
endforeach()

add_test(NAME package.not_a_number COMMAND ${here}/package/not_a_number.sh ${CMAKE_CXX_COMPILER})
add_test(NAME package.finding COMMAND ${here}/package/finding.sh ${CMAKE_COMMAND} ${CMAKE_CXX_COMPILER})
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_test(NAME package.mixed_units COMMAND ${here}/package/mixed_units.sh ${CMAKE_CXX_COMPILER})
  add_test(NAME package.setup COMMAND ${here}/package/setup.sh)
endif()

if(TARGET liftcount_cli)
  add_dependencies(checked_programs liftcount_cli)
  add_test(NAME cli.program COMMAND ${here}/cli/program.sh $<TARGET_FILE:liftcount_cli>)
  add_test(NAME cli.manual COMMAND ${here}/cli/manual.sh $<TARGET_FILE:liftcount_cli>)
  add_test(NAME cli.examples COMMAND ${here}/cli/examples.sh $<TARGET_FILE_DIR:liftcount_cli>)
  foreach(how find_package add_subdirectory)
    add_test(NAME package.${how}
             COMMAND ${here}/package/consume.sh ${how} ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER})
    set_tests_properties(package.${how} PROPERTIES COST 100)  # The longest start first.
  endforeach()
endif()
if(TARGET liftcount-mpi)
  add_test(NAME cli.mpi COMMAND ${here}/cli/mpi.sh ${MPIEXEC_EXECUTABLE} $<TARGET_FILE_DIR:liftcount-mpi>)
endif()
