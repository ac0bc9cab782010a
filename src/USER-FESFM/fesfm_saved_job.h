// The state of a job as bytes, in a restart file of LAMMPS or in a checkpoint file of its own.
#ifndef LMP_FESFM_SAVED_JOB_H
#define LMP_FESFM_SAVED_JOB_H

#include "fesfm_ranks.h"

namespace LAMMPS_NS::FESFM {

// Empty if there is none. All ranks hold the same.
using SavedJob = std::vector<char>;

// `save` gives a state and its size, as fesfm_job_save does. Leaves the reason for a failure with
// the core.
fesfm_status save_job(const std::function<fesfm_status(void **, int64_t *)> &save, SavedJob &saved);

// As a fix's global record. LAMMPS does not tell a fix the length of that, so it has its own.
void write_record(FILE *file, const SavedJob &saved);
SavedJob read_record(const char *record, const Voice &voice);

// The first rank reads the file, if there is one.
SavedJob read_checkpoint(const std::string &path, MPI_Comm ranks, const Voice &voice);

} // namespace LAMMPS_NS::FESFM

#endif
