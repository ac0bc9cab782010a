#include "base/eigen.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

#include "base/arena.h"
#include "base/error.h"

void gsl_never_abort(void) {
  gsl_error_handler_t *callers = gsl_set_error_handler_off();
  if (callers) gsl_set_error_handler(callers);
}

fesfm_status eigen_solve(int size, double *matrix, double *values) {
  SCRATCH(scratch);
  const size_t n = (size_t)size;
  double *columns = NEW(&scratch, double, (n * n));
  gsl_eigen_symmv_workspace *work = columns ? gsl_eigen_symmv_alloc(n) : NULL;
  if (!work) return OUT_OF_MEMORY();
  gsl_matrix_view a = gsl_matrix_view_array(matrix, n, n);
  gsl_matrix_view vectors = gsl_matrix_view_array(columns, n, n);
  gsl_vector_view spectrum = gsl_vector_view_array(values, n);
  gsl_eigen_symmv(&a.matrix, &spectrum.vector, &vectors.matrix, work);
  gsl_eigen_symmv_free(work);
  gsl_eigen_symmv_sort(&spectrum.vector, &vectors.matrix, GSL_EIGEN_SORT_VAL_ASC);
  gsl_matrix_transpose_memcpy(&a.matrix, &vectors.matrix);
  return FESFM_OK;
}

int cholesky_factor(int size, double *matrix) {
  gsl_matrix_view a = gsl_matrix_view_array(matrix, (size_t)size, (size_t)size);
  return gsl_linalg_cholesky_decomp1(&a.matrix) == GSL_SUCCESS;
}

void cholesky_solve(int size, const double *factor, int columns, double *sides) {
  gsl_matrix_const_view l = gsl_matrix_const_view_array(factor, (size_t)size, (size_t)size);
  if (columns == 1) {
    gsl_vector_view b = gsl_vector_view_array(sides, (size_t)size);
    gsl_linalg_cholesky_svx(&l.matrix, &b.vector);
    return;
  }
  gsl_matrix_view b = gsl_matrix_view_array(sides, (size_t)size, (size_t)columns);
  gsl_blas_dtrsm(CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, &l.matrix, &b.matrix);
  gsl_blas_dtrsm(CblasLeft, CblasLower, CblasTrans, CblasNonUnit, 1, &l.matrix, &b.matrix);
}
