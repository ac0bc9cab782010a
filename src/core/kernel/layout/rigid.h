/* Constraints, as kernel/rigid.h reads them. */
#ifndef FESFM_KERNEL_LAYOUT_RIGID_H
#define FESFM_KERNEL_LAYOUT_RIGID_H

/* Up to three fixed distances. For the vectors d of the pairs, the Gram matrix of the constraints
 * is coupling[k][l] d_k . d_l: with the walkers' masses of 1, and with the user's. */
typedef struct rigid_cluster {
  int count, pairs[3][2];
  double lengths[3];
  float coupling[3][3], user_coupling[3][3];
  int is_flexible; /* its angles are free */
} rigid_cluster;

typedef struct cluster_list {
  int count;
  const rigid_cluster *list;
} cluster_list;

#endif
