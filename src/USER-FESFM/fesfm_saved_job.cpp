#include "fesfm_saved_job.h"

#include <cmath>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace LAMMPS_NS::FESFM {

fesfm_status save_job(const std::function<fesfm_status(void **, int64_t *)> &save,
                      SavedJob &saved) {
  void *state = nullptr;
  int64_t size = 0;
  const fesfm_status status = save(&state, &size);
  const std::unique_ptr<void, void (*)(void *)> owner(state, std::free);
  saved.assign(static_cast<char *>(state), static_cast<char *>(state) + size);
  return status;
}

void write_record(FILE *file, const SavedJob &saved) {
  const int64_t head[2] = {int64_t(saved.size()), ~int64_t(saved.size())};
  const int size = int(sizeof head + saved.size());
  fwrite(&size, sizeof size, 1, file);
  fwrite(head, sizeof head, 1, file);
  if (!saved.empty()) fwrite(saved.data(), 1, saved.size(), file);
}

SavedJob read_record(const char *record, const Voice &voice) {
  int64_t head[2];
  memcpy(head, record, sizeof head);
  if (head[0] != ~head[1] || head[0] < 0 || head[0] > FESFM_MAX_STATE)
    voice.fail(
        "Its part of the restart file is damaged. Use an earlier file, or give the fix another ID "
        "to start anew");
  return {record + sizeof head, record + sizeof head + head[0]};
}

SavedJob read_checkpoint(const std::string &path, MPI_Comm ranks, const Voice &voice) {
  int rank = 0;
  MPI_Comm_rank(ranks, &rank);
  SavedJob saved;
  double size = 0; // infinite if the file cannot be read
  if (std::error_code problem; rank == 0 && std::filesystem::exists(path, problem)) {
    const auto length = std::filesystem::file_size(path, problem);
    if (!problem && length <= FESFM_MAX_STATE) saved.resize(length);
    const bool read =
        !saved.empty() &&
        std::ifstream(path, std::ios::binary).read(saved.data(), std::streamsize(length));
    size = read ? double(length) : HUGE_VAL;
  }
  combine(ranks, FESFM_MAX, &size, 1);
  if (size > FESFM_MAX_STATE)
    voice.fail(
        fmt::format("The checkpoint {} is empty, unreadable or over 2 GB. Check its name, or "
                    "remove it to start anew",
                    path));
  broadcast(ranks, saved);
  return saved;
}

} // namespace LAMMPS_NS::FESFM
