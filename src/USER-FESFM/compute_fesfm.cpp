#include "compute_fesfm.h"

#include "compute_cv.h"
#include "fesfm_arguments.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace FESFM;

ComputeFESFM::ComputeFESFM(LAMMPS *lmp, int narg, char **arg)
    : Compute(lmp, narg, arg), voice(lmp, "Compute fesfm") {
  Arguments words(voice, narg - 3, arg + 3);
  const std::string path = words.word("the model file");
  compute_id = words.word("the compute ID");
  double time = 1;
  words.keywords({{"time", [&](auto &name) { time = words.number(name); }}});
  model = voice.make<fesfm_model>(fesfm_model_load, path.c_str());
  check_cv();
  surface = voice.make<fesfm_surface>(fesfm_surface_create, model.get(), time, 0, 0);
  voice.warn(fesfm_model_warnings(model.get()));

  scalar_flag = vector_flag = 1;
  extscalar = extvector = 0;
  size_vector = 2;
  vector = values;
}

void ComputeFESFM::check_cv() const {
  voice.check(fesfm_model_require(model.get(), ComputeCV::find(lmp, compute_id, voice).definition(),
                                  update->unit_style));
}

void ComputeFESFM::init() { check_cv(); }

void ComputeFESFM::compute_vector() {
  invoked_vector = update->ntimestep;
  ComputeCV &cv = ComputeCV::find(lmp, compute_id, voice);
  cv.compute_vector();
  fesfm_surface_at(surface.get(), cv.vector, &values[0], &values[1]);
}

double ComputeFESFM::compute_scalar() {
  invoked_scalar = update->ntimestep;
  compute_vector();
  return scalar = values[0];
}
