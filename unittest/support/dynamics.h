// Small inputs for fix fesfm inside the user's dynamics.
#ifndef FESFM_TEST_DYNAMICS_H
#define FESFM_TEST_DYNAMICS_H

#include "support/inputs.h"

constexpr const char *OWN_WARNING = "WARNING: Fix fesfm";

inline std::string langevin(double temperature, const std::string &seed = "7") {
  return fmt::format("fix move all nve\nfix bath all langevin {0} {0} $(100*dt) {1}\n", temperature,
                     seed);
}

// One torsion in a periodic box, with the compute y. It has no integrator yet.
inline std::string torsion_system(const Torsion &torsion = SOFT) {
  return chain({torsion}) +
         "change_box all boundary p p p\nmass * 12\ntimestep 2\npair_style zero 5\npair_coeff * *\n"
         "compute y all cv dihedral 1 2 3 4\n";
}

inline Misfit torsion_misfit(const Torsion &torsion = SOFT) {
  return misfit(
      "f", KT_300, [&](const double *y) { return torsion_energy(torsion, *y); }, 100);
}

// One atom, on which `energy` acts with the forces `fx` and `fy`, and a spring along z.
inline std::string atom_in(const std::string &energy, const std::string &fx,
                           const std::string &fy = "-y", double start = 0) {
  return "boundary f f f\n" + atoms_at({{start, 0, 0}}) +
         fmt::format(
             "variable u atom {}\nvariable fx atom {}\nvariable fy atom {}\nvariable fz atom -z\n"
             "fix well all addforce v_fx v_fy v_fz energy v_u\ntimestep 0.02\n"
             "compute y all cv position 1 x\n",
             energy, fx, fy);
}

// A chain of six atoms across the corner of a tilted box, among six free ones.
inline std::string tilted_system() {
  Rows places;
  for (int i = 0; i < 6; i++)
    places.push_back({2 + 0.8 * i, 2.6 + 0.5 * (i % 2), 2.7 + 0.3 * (i % 3)});
  for (int i = 0; i < 6; i++) places.push_back({-2.9 + 1.1 * i, 0.7 * i - 2, 1.9 - 0.8 * i});
  std::string text = atoms_at(places, "prism -3 3 -3 3 -3 3 1 0.5 -0.7") +
                     "mass 2 3\nset atom 3 type 2\nset atom 8 type 2\nbond_style harmonic\n"
                     "bond_coeff * 50 1\nangle_style harmonic\nangle_coeff * 10 110\n"
                     "pair_style soft 1.2\npair_coeff * * 5\ncomm_modify cutoff 3\n"
                     "neigh_modify delay 0\ngroup chain id 1:6\ngroup head id 1:3\n"
                     "group tail id 4:6\ngroup rest id 5:12\n";
  for (int i = 1; i < 6; i++) text += fmt::format("create_bonds single/bond 1 {} {}\n", i, i + 1);
  for (int i = 1; i < 5; i++)
    text += fmt::format("create_bonds single/angle 1 {} {} {}\n", i, i + 1, i + 2);
  write_file("weights", "0.3 -0.2 0.5\n-0.1 0.4 0.2\n-0.2 -0.2 -0.7\n");
  return text + "velocity all create 1 5 loop geom\n";
}

// Every kind of CV, for that system. The group of the compute is `head`.
inline const char *const ALL_KINDS[] = {
    "distance g_head 5", "angle 1 g_tail 7 cosdihedral 1 2 3 4",
    "dihedral 2 3 4 5 gyration g_chain",
    "coordination g_chain g_rest 1.5 cutoff 2.4 coordination g_all g_head 1.2 cutoff 2.4",
    "position g_tail z cosangle 1 2 3 linear weights"};

#endif
