// The compiled part for the planner, and for the functions that call it directly.
#pragma once

#include <liftcount/io/write/explain.ipp>
#include <liftcount/paper/one_types.ipp>
#include <liftcount/plan/planning.ipp>
