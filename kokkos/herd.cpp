// A herd on the device: the order of the launches, and what goes up and down between them.
#include <algorithm>
#include <cstdio>
#include <memory>

#include "mirror.h"

#define ADD(place, amount) Kokkos::atomic_add(place, amount)
#include "steps.h"

extern "C" {
#include "base/error.h"
}

namespace fesfm_kokkos {

namespace {

// What lasts from `open` to `close`.
struct Course {
  herd_course host{};
  Mirror mirror;
  const cv_field *biases = nullptr;
  const drift_layout *drift = nullptr;
  std::vector<Records> records; // of each knot
  std::vector<int> moves; // that were recorded there
  Array<double> log_z;
  Array<real> drift_work;
  int weighings = 0;

  move_stage on_device(move_stage stage) const {
    for (const cv_field *&bias : stage.bias)
      if (bias) bias = biases + (bias - host.biases);
    return stage;
  }
};

class Herd {
 public:
  Herd(const move_plan *plan, const herd_shape &shape, const double *x)
      : count(shape.count * shape.size),
        n(3 * size_t(plan->atoms)),
        padded((size_t(count) + STRIDE - 1) / STRIDE * STRIDE) {
    const size_t hot = plan->prior.form == PRIOR_SCALED_TARGET ? n : 0, pack = k_pack_size(plan);
    require_memory(
        double(padded) * double((pack + hot) * sizeof(real) + 2 * sizeof(walker) + sizeof(k_entry)),
        std::to_string(count) + " walkers");
    all = {mirror.plan(*plan),
           shape,
           plan->atoms,
           int(pack),
           {shape.seed, uint32_t(shape.first * shape.size), 0, 0},
           make_array<real>(padded * pack),
           make_array<real>(padded * hot),
           make_array<walker>(count),
           make_array<walker>(count),
           make_array<k_entry>(count),
           make_array<int>(count),
           make_array<population_state>(shape.count)};
    shown_walkers = make_array<walker>(size_t(shape.shown) * shape.watched);
    shown_x = make_array<double>(shown_walkers.size() * n);
    if (hot) launch("fesfm::trade_hot", count, TradeHot{all, upload(x, n), 0, true});
  }

  void target(const double *x, double *energy, double *gradient) {
    const Target step{all, upload(x, n), make_array<double>(n + 1)};
    launch("fesfm::target", count, step);
    std::vector<double> answer(n + 1);
    download(step.answer, answer.data());
    std::copy_n(answer.begin(), n, gradient);
    *energy = answer[n];
  }

  void trade_hot(int load, double *x) {
    const TradeHot step{all, load ? upload(x, count * n) : make_array<double>(count * n), n,
                        load != 0};
    launch("fesfm::trade_hot", count, step);
    if (!load) download(step.rows, x);
  }

  void open(const herd_course *host) {
    course = Course{};
    course.host = *host;
    course.biases = course.mirror.fields(host->biases, host->knots);
    course.log_z = make_array<double>(size_t(host->weighings) * all.shape.count);
    course.moves.resize(host->knots);
    for (int k = 0; k < host->knots && host->tallies; k++) {
      const size_t length = tally_length(host->tallies[k]);
      require_memory(double(columns() * length * sizeof(double)), "the records");
      course.records.push_back({make_array<double>(columns() * length), length, -HUGE_VAL});
    }
    if (!host->drift) return;
    const size_t reals = padded * k_drift_workspace(host->drift);
    require_memory(double(reals * sizeof(real)), "the walkers' drifts");
    course.drift = course.mirror.drift(*host->drift);
    course.drift_work = make_array<real>(reals);
  }

  void start(int /*squad*/, uint32_t epoch) {
    all.first_key.epoch = epoch;
    all.first_key.move = 0;
    launch("fesfm::start", count, Start{all});
  }

  void move(int /*squad*/, const move_stage *asked, int knot) {
    const move_stage stage = course.on_device(*asked);
    const double top = launch_for_largest("fesfm::enter", count, Enter{all, stage});
    launch("fesfm::walk", count,
           Walk{all, stage, stage.record >= 0 ? admit(knot, top) : Records{}});
    if (k_reweighs(&stage, all.first_key)) {
      const int row = course.weighings < course.host.weighings ? course.weighings++ : -1;
      launch("fesfm::weigh", all.shape.count, Weigh{all, course.log_z, row});
      for (const bool aside : {true, false}) launch("fesfm::resample", count, Resample{all, aside});
    }
    all.first_key.move++;
  }

  void transport(int /*squad*/, const transport_step *asked) {
    transport_step step = *asked;
    step.from = course.on_device(step.from);
    step.to = course.on_device(step.to);
    launch("fesfm::transport", count, Transport{all, course.drift, step, course.drift_work});
  }

  void keep(int /*squad*/) { launch("fesfm::keep", count, Keep{all}); }

  // The witnesses' arrays follow one another.
  void show(int /*squad*/, int with_x, witness *witnesses) {
    launch("fesfm::show", int(shown_walkers.size()),
           Show{all, shown_walkers, shown_x, with_x != 0});
    download(shown_walkers, witnesses->walkers);
    if (with_x) download(shown_x, witnesses->x);
  }

  void close(population_state *states) {
    download(all.states, states);
    if (course.host.log_z) download(course.log_z, course.host.log_z);
    std::vector<double> sums;
    for (int k = 0; k < int(course.records.size()); k++) {
      const Records &records = course.records[k];
      if (course.moves[k] == 0) continue;
      sums.resize(records.sums.size());
      download(records.sums, sums.data());
      for (int c = 0; c < columns(); c++) {
        const int populations = (all.shape.count - c + columns() - 1) / columns();
        const tally column = {course.host.biases[k].grid, &sums[c * records.length], records.scale,
                              double(course.moves[k]) * populations * all.shape.size};
        tally_add(&course.host.tallies[k][c], &column);
      }
    }
  }

  // After one, all steps do nothing.
  std::string failure;

 private:
  int columns() const { return std::min<int>(all.shape.count, MAX_POPULATIONS); }

  const Records &admit(int knot, double top) {
    Records &records = course.records[knot];
    course.moves[knot]++;
    if (top < -1e300 || !tally_outgrown(records.scale, top)) return records;
    if (std::isfinite(records.scale))
      launch("fesfm::rescale", int(records.sums.size()),
             Rescale{records.sums, std::exp(records.scale - top)});
    records.scale = top;
    return records;
  }

  int count;
  size_t n, padded; // coordinates of a walker; walkers, in whole warps
  Mirror mirror;
  Walkers all{};
  Array<walker> shown_walkers;
  Array<double> shown_x;
  Course course;
};

// No exception may reach the C library.
template <typename Action>
fesfm_status attempt(std::string &failure, const Action &action) {
  try {
    if (failure.empty()) action();
  } catch (const Refusal &refusal) {
    failure = refusal.what();
  } catch (const std::exception &problem) {
    const std::string words = problem.what();
    failure = "Engine kokkos has failed: " + words.substr(0, words.find('\n')) +
              ". If the device is short of memory, use fewer walkers; else use engine batched";
  }
  return failure.empty() ? FESFM_OK : FAIL(FESFM_DEVICE_ERROR, "%s", failure.c_str());
}

// A method of Herd as a member of herd_kind.
template <auto method, typename Result, typename... Arguments>
Result call(void *context, Arguments... arguments) {
  Herd &herd = *static_cast<Herd *>(context);
  return Result(attempt(herd.failure, [&] { (herd.*method)(arguments...); }));
}

fesfm_status start_up(int threads, char *name, size_t size, int *walkers) {
  std::string failure;
  return attempt(failure, [&] {
    snprintf(name, size, "%s", start_runtime(threads).c_str());
    *walkers = busy_walkers();
  });
}

fesfm_status create(const move_plan *plan, const backend * /*engine*/, const herd_shape *shape,
                    const double *x, void **herd) {
  std::string failure;
  return attempt(failure, [&] { *herd = new Herd(plan, *shape, x); });
}

void destroy(void *herd) { delete static_cast<Herd *>(herd); }

} // namespace

const fesfm_device *device() {
  static const herd_kind kind = {1,
                                 start_up,
                                 create,
                                 destroy,
                                 call<&Herd::target>,
                                 call<&Herd::trade_hot>,
                                 call<&Herd::open>,
                                 call<&Herd::start>,
                                 call<&Herd::move>,
                                 call<&Herd::transport>,
                                 call<&Herd::keep>,
                                 call<&Herd::show>,
                                 call<&Herd::close>};
  return &kind;
}

} // namespace fesfm_kokkos
