/* Dense symmetric problems, through GSL. Matrices are row-major. */
#ifndef FESFM_BASE_EIGEN_H
#define FESFM_BASE_EIGEN_H

#include "fesfm.h"

/* GSL's default handler aborts, and its handler is global: every entry point that reaches GSL
 * calls this first. */
void gsl_never_abort(void);

/* Our matrices are small, and our threads are the caller's. So OpenBLAS takes one thread until the
 * end of the scope, and then has as many as the host program had given it. */
#define ONE_BLAS_THREAD \
  __attribute__((cleanup(blas_restore_threads))) const int blas_threads = blas_take_one_thread()
int blas_take_one_thread(void);
void blas_restore_threads(const int *threads);

/* Eigenvalues in ascending order; row i of `matrix` becomes eigenvector i. */
fesfm_status eigen_solve(int size, double *matrix, double *values);
/* Cholesky factor in place. Returns 0 if the matrix is not positive definite. */
int cholesky_factor(int size, double *matrix);
/* Solves in place for `columns` right-hand sides, laid out as size x columns. */
void cholesky_solve(int size, const double *factor, int columns, double *sides);

#endif
