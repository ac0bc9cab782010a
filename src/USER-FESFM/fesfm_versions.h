// What differs between releases of LAMMPS.
#ifndef LMP_FESFM_VERSIONS_H
#define LMP_FESFM_VERSIONS_H

#include <string>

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

template <typename Info>
auto describe_variable(Info &info, int index, int /*preferred*/)
    -> decltype(info.get_variable_info(index)) {
  return info.get_variable_info(index);
}
template <typename Info>
std::string describe_variable(Info & /*info*/, int /*index*/, long /*otherwise*/) {
  return "";
}

} // namespace versions

// With its style and its formula. Older releases do not tell.
template <typename Info>
std::string describe_variable(Info &info, int index) {
  return versions::describe_variable(info, index, 0);
}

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
