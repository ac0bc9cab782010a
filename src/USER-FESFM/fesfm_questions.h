// What fesfm_sample asks of a surface. Each answer sets a variable, and one for its error.
#ifndef LMP_FESFM_QUESTIONS_H
#define LMP_FESFM_QUESTIONS_H

#include "fesfm_answers.h"
#include "fesfm_arguments.h"

namespace LAMMPS_NS::FESFM {

using BarrierHandle = std::unique_ptr<fesfm_barrier, void (*)(fesfm_barrier *)>;

class Questions {
 public:
  Questions(LAMMPS *lmp, const Voice &voice) : lmp(lmp), voice(voice) {}

  std::vector<Arguments::Keyword> keywords(Arguments &words);
  bool empty() const;
  bool needs_grid() const { return !barrier.variable.empty() || !binding.variable.empty(); }
  // Fails unless they fit a model of so many CVs, of which the surface keeps some.
  void check(int cv_count, int kept_count) const;
  // All ranks call it, and the first has the model and the surface. It gets the barrier, if any.
  BarrierHandle answer(const fesfm_model *model, const fesfm_surface *surface) const;

  // The files that are asked for.
  std::vector<std::string> paths() const;

 private:
  struct Question {
    std::string variable; // empty if it is not asked
    std::vector<double> numbers;
    std::string quantity; // of a mean
  };

  void read(Arguments &words, const std::string &keyword, Question &question);
  void require(const Question &question, const char *keyword, int count, const char *what) const;
  // Runs `find` on the first rank, with the two halves of the numbers. It fills in the answer, and
  // gives a line for the log in which {} stands for that, with its unit.
  using Finder =
      std::function<fesfm_status(const double *, const double *, fesfm_answer &, std::string &)>;
  // `unit_key` is an entry of the model, or null for no unit.
  void answer_one(const Question &question, const fesfm_model *model, const char *unit_key,
                  const Finder &find) const;
  fesfm_status write_files(const fesfm_model *model, const fesfm_surface *surface) const;

  LAMMPS *lmp;
  const Voice &voice;
  Question between, barrier, binding, mean, passage;
  std::string profile_path, means_path, diffusion_path, convergence_path;
  double standard_volume = 0;
};

} // namespace LAMMPS_NS::FESFM

#endif
