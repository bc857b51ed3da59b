// The planner, and what calls on it directly.

#include <liftcount/io/write/explain.ipp>
#include <liftcount/paper/one_types.ipp>
#include <liftcount/plan/planning.ipp>
