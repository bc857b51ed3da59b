// liftcount-mpi: the same program, with each exact count spread over the ranks.

#include <mpi.h>

#include <liftcount/solve/mpi.hpp>

#include "program.hpp"

int main(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  int status = 1;
  try {
    liftcount::MpiExecutor executor;
    status = cli::run(argc, argv, &executor);
  } catch (const liftcount::Error&) {
    status = 1;
  }
  if (status != 0) {
    MPI_Abort(MPI_COMM_WORLD, status);  // The other ranks may be waiting for this one.
  }
  MPI_Finalize();
  return status;
}
