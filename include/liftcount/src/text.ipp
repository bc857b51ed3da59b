// The compiled part for formulas, the readers and writers, and the code that inspects the machine.
#pragma once

#include <liftcount/axioms/warnings.ipp>
#include <liftcount/infer/query.ipp>
#include <liftcount/io/graph/graph_file.ipp>
#include <liftcount/io/model/model_file.ipp>
#include <liftcount/io/text/reading.ipp>
#include <liftcount/io/write/writing.ipp>
#include <liftcount/logic/formula.ipp>
#include <liftcount/plan/resources.ipp>
