// Means with errors, distances between distributions, and tables of numbers.
#ifndef FESFM_TEST_STATISTICS_H
#define FESFM_TEST_STATISTICS_H

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

using Numbers = std::vector<double>;
using Rows = std::vector<Numbers>;
using Curve = std::function<double(double)>;

// Of independent values.
struct Mean {
  double count = 0, sum = 0, squares = 0;

  void add(double value) {
    count++;
    sum += value;
    squares += value * value;
  }
  double value() const { return sum / count; }
  double deviation() const { return std::sqrt(std::max(0.0, squares / count - value() * value())); }
  double error() const { return deviation() / std::sqrt(count - 1); }
};

inline double integrate(const Curve &f, double low, double high, int points = 4000) {
  double sum = 0;
  for (int i = 0; i < points; i++) sum += f(low + (i + 0.5) * (high - low) / points);
  return sum * (high - low) / points;
}

// The 1-Wasserstein distance of samples from exp(-F), and what exact samples would give on average.
struct Wasserstein {
  double distance = 0, noise = 0;
};

inline Wasserstein wasserstein(Numbers samples, const Curve &free_energy, double low, double high) {
  const int points = 4000;
  const double step = (high - low) / points, n = double(samples.size());
  const Curve density = [&](double y) { return std::exp(-free_energy(y)); };
  const double total = integrate(density, low, high, points);
  std::sort(samples.begin(), samples.end());
  Wasserstein w;
  double exact = 0;
  for (int i = 1; i <= points; i++) {
    exact += density(low + (i - 0.5) * step) * step / total;
    w.distance +=
        step * std::abs(double(std::lower_bound(samples.begin(), samples.end(), low + i * step) -
                               samples.begin()) /
                            n -
                        exact);
    w.noise += step * std::sqrt(2 / M_PI * std::abs(exact * (1 - exact)) / n);
  }
  return w;
}

inline std::string read_file(const std::string &path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

inline void write_file(const std::string &path, const std::string &text) {
  std::ofstream(path, std::ios::binary) << text;
}

// Words that are no numbers are left out; "nan" is one.
inline Rows read_rows(const std::string &path) {
  Rows rows;
  std::istringstream lines(read_file(path));
  for (std::string line; std::getline(lines, line);) {
    if (line.empty() || line[0] == '#') continue;
    std::istringstream words(line);
    rows.emplace_back();
    for (std::string word; words >> word;) {
      char *end = nullptr;
      const double value = std::strtod(word.c_str(), &end);
      if (*end == '\0') rows.back().push_back(value);
    }
  }
  return rows;
}

inline Numbers read_npy(const std::string &path) {
  const std::string bytes = read_file(path).substr(128);
  Numbers values(bytes.size() / sizeof(double));
  bytes.copy(reinterpret_cast<char *>(values.data()), bytes.size());
  return values;
}

// A surface file against the exact F in kT, over the points under `top`, offset removed.
struct Misfit {
  double rms = 0, stated = 0;
  int points = 0;
  double spread = 0; // rms, of the exact F
};

inline Misfit misfit(const std::string &path, double kt,
                     const std::function<double(const double *)> &exact, double top = 6) {
  const Rows rows = read_rows(path);
  double lowest = HUGE_VAL;
  for (const Numbers &row : rows) lowest = std::min(lowest, exact(row.data()));
  Mean gap, variance, level;
  for (const Numbers &row : rows) {
    if (!(exact(row.data()) < lowest + top)) continue;
    gap.add(row[row.size() - 2] / kt - exact(row.data()));
    variance.add(std::pow(row.back() / kt, 2));
    level.add(exact(row.data()));
  }
  return {std::isnan(gap.sum) ? NAN : gap.deviation(), std::sqrt(variance.value()), int(gap.count),
          level.deviation()};
}

// Makes a new, empty folder the current one for as long as it lives.
class Folder {
 public:
  Folder() {
    std::string name = (std::filesystem::temp_directory_path() / "fesfm-XXXXXX").string();
    own = mkdtemp(name.data());
    std::filesystem::current_path(own);
  }
  ~Folder() {
    std::error_code ignored;
    std::filesystem::current_path(before, ignored);
    std::filesystem::remove_all(own, ignored);
  }

 private:
  std::filesystem::path before = std::filesystem::current_path(), own;
};

#endif
