// What differs between releases of LAMMPS.
#ifndef LMP_FESFM_VERSIONS_H
#define LMP_FESFM_VERSIONS_H

namespace LAMMPS_NS::FESFM {

namespace versions {

template <typename Error>
auto show_errors(Error *error, int show, int /*preferred*/)
    -> decltype(error->set_show_error(show)) {
  return error->set_show_error(show);
}
template <typename Error>
int show_errors(Error * /*error*/, int /*show*/, long /*otherwise*/) {
  return 1;
}

} // namespace versions

// Returns the setting before. Older releases always print an error.
template <typename Error>
int show_errors(Error *error, int show) {
  return versions::show_errors(error, show, 0);
}

template <typename Error>
bool shows_errors(Error *error) {
  const int shown = show_errors(error, 1);
  show_errors(error, shown);
  return shown != 0;
}

} // namespace LAMMPS_NS::FESFM

#endif
