// The walkers on the device: the order of the launches, and what goes up and down between them.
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
  cycle_data host{};
  Mirror mirror;
  const cv_field *biases = nullptr;
  const drift_layout *drift = nullptr;
  std::vector<Accumulators> samples; // of each window
  std::vector<int> moves; // that were sampled there
  Array<double> log_z;
  Array<real> drift_work;
  int weighings = 0;

  move_stage on_device(move_stage stage) const {
    for (const cv_field *&bias : stage.bias)
      if (bias) bias = biases + (bias - host.biases);
    return stage;
  }
};

class DeviceWalkers {
 public:
  DeviceWalkers(const move_plan *plan, const local_shape &shape, const double *x)
      : count(shape.count * shape.size),
        marginals(MARGINALS(plan->cv.dims)),
        n(3 * size_t(plan->atoms)),
        padded((size_t(count) + STRIDE - 1) / STRIDE * STRIDE) {
    const size_t hot = plan->prior.form == PRIOR_SCALED_TARGET ? n : 0, batch = k_batch_size(plan);
    require_memory(double(padded) *
                       double((batch + hot) * sizeof(real) + 2 * sizeof(walker) + sizeof(k_entry)),
                   std::to_string(count) + " walkers");
    all = {mirror.plan(*plan),
           shape,
           plan->atoms,
           int(batch),
           {shape.seed, uint32_t(shape.first * shape.size), 0, 0},
           make_array<real>(padded * batch),
           make_array<real>(padded * hot),
           make_array<walker>(count),
           make_array<walker>(count),
           make_array<k_entry>(count),
           make_array<int>(count),
           make_array<population_state>(shape.count)};
    shown_walkers = make_array<walker>(size_t(shape.shown) * shape.monitored_size);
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

  void open(const cycle_data *host) {
    course = Course{};
    course.host = *host;
    course.biases = course.mirror.fields(host->biases, host->windows * marginals);
    course.log_z = make_array<double>(size_t(host->weighings) * all.shape.count);
    course.moves.resize(host->windows);
    for (int k = 0; k < host->windows && host->accumulators; k++) {
      const size_t length = accumulator_length(host->accumulators[k]);
      require_memory(double(blocks() * length * sizeof(double)), "the samples");
      course.samples.push_back({make_array<double>(blocks() * length), length, -HUGE_VAL});
    }
    if (!host->drift) return;
    const size_t reals = padded * k_drift_workspace(host->drift);
    require_memory(double(reals * sizeof(real)), "the walkers' drifts");
    course.drift = course.mirror.drift(*host->drift);
    course.drift_work = make_array<real>(reals);
  }

  void start(int /*thread batch*/, uint32_t cycle) {
    all.first_key.cycle = cycle;
    all.first_key.move = 0;
    launch("fesfm::start", count, Start{all});
  }

  void move(int /*thread batch*/, const move_stage *asked, int window) {
    const move_stage stage = course.on_device(*asked);
    const double top = launch_for_largest("fesfm::enter", count, Enter{all, stage});
    launch("fesfm::walk", count,
           Walk{all, stage, stage.sampled >= 0 ? admit(window, top) : Accumulators{}});
    if (k_reweighs(&stage, all.first_key)) {
      const int row = course.weighings < course.host.weighings ? course.weighings++ : -1;
      launch("fesfm::weigh", all.shape.count, Weigh{all, course.log_z, row, stage.evens_weights});
      for (const bool aside : {true, false}) launch("fesfm::resample", count, Resample{all, aside});
    }
    all.first_key.move++;
  }

  void transport(int /*thread batch*/, const transport_step *asked) {
    transport_step step = *asked;
    step.from = course.on_device(step.from);
    step.to = course.on_device(step.to);
    launch("fesfm::transport", count, Transport{all, course.drift, step, course.drift_work});
  }

  void keep(int /*thread batch*/) { launch("fesfm::keep", count, Keep{all}); }

  // The monitored walkers' arrays follow one another.
  void show(int /*thread batch*/, int with_x, monitored_walkers *monitored) {
    launch("fesfm::show", int(shown_walkers.size()),
           Show{all, shown_walkers, shown_x, with_x != 0});
    download(shown_walkers, monitored->walkers);
    if (with_x) download(shown_x, monitored->x);
  }

  void close(population_state *states) {
    download(all.states, states);
    if (course.host.log_z) download(course.log_z, course.host.log_z);
    std::vector<double> sums;
    for (int k = 0; k < int(course.samples.size()); k++) {
      const Accumulators &samples = course.samples[k];
      if (course.moves[k] == 0) continue;
      sums.resize(samples.sums.size());
      download(samples.sums, sums.data());
      for (int c = 0; c < blocks(); c++) {
        const int populations = (all.shape.count - c + blocks() - 1) / blocks();
        const accumulator block = {
            course.host.accumulators[k]->grid, &sums[c * samples.length], samples.scale,
            double(course.moves[k]) * populations * all.shape.size, marginals};
        accumulator_add(&course.host.accumulators[k][c], &block);
      }
    }
  }

  // After one, all steps do nothing.
  std::string failure;

 private:
  int blocks() const { return std::min<int>(all.shape.count, MAX_POPULATIONS); }

  const Accumulators &admit(int window, double top) {
    Accumulators &samples = course.samples[window];
    course.moves[window]++;
    if (top < -1e300 || !accumulator_outgrown(samples.scale, top)) return samples;
    if (std::isfinite(samples.scale))
      launch("fesfm::rescale", int(samples.sums.size()),
             Rescale{samples.sums, std::exp(samples.scale - top)});
    samples.scale = top;
    return samples;
  }

  int count, marginals;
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

// A method as a member of fesfm_device.
template <auto method, typename Result, typename... Arguments>
Result call(void *context, Arguments... arguments) {
  DeviceWalkers &local = *static_cast<DeviceWalkers *>(context);
  return Result(attempt(local.failure, [&] { (local.*method)(arguments...); }));
}

fesfm_status start_up(int threads, char *name, size_t size, int *walkers) {
  std::string failure;
  return attempt(failure, [&] {
    snprintf(name, size, "%s", start_runtime(threads).c_str());
    *walkers = busy_walkers();
  });
}

fesfm_status create(const move_plan *plan, const backend * /*engine*/, const local_shape *shape,
                    const double *x, void **local) {
  std::string failure;
  return attempt(failure, [&] { *local = new DeviceWalkers(plan, *shape, x); });
}

void destroy(void *local) { delete static_cast<DeviceWalkers *>(local); }

} // namespace

const fesfm_device *device() {
  static const walker_backend kind = {1,
                                      start_up,
                                      create,
                                      destroy,
                                      call<&DeviceWalkers::target>,
                                      call<&DeviceWalkers::trade_hot>,
                                      call<&DeviceWalkers::open>,
                                      call<&DeviceWalkers::start>,
                                      call<&DeviceWalkers::move>,
                                      call<&DeviceWalkers::transport>,
                                      call<&DeviceWalkers::keep>,
                                      call<&DeviceWalkers::show>,
                                      call<&DeviceWalkers::close>};
  return &kind;
}

} // namespace fesfm_kokkos
