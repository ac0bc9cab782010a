// A disordered solid, and a CV of each kind for it.
#ifndef FESFM_TEST_LIQUID_H
#define FESFM_TEST_LIQUID_H

#include "support/inputs.h"

// Shaken fcc with 4 cells^3 atoms. Its shells are at 1.2, 1.7 and 2.08.
inline std::string shaken_crystal(int cells, double shake, const std::string &tilts = "0 0 0") {
  return fmt::format(
      "atom_style bond\nlattice fcc $(4/1.7^3)\nregion box prism 0 {0} 0 {0} 0 {0} {2}\n"
      "create_box 2 box bond/types 1 extra/bond/per/atom 2 extra/special/per/atom 8\n"
      "create_atoms 1 box\nmass 1 1\nmass 2 3\nset atom 2*3 type 2\n"
      "displace_atoms all random {1} {1} {1} 5 units box\ngroup chain id 1:4\ngroup head id 1:2\n"
      "group few id 5:14\ngroup odd id 1:9999:2\npair_style lj/cut 2\npair_coeff * * 0.2 0.9\n"
      "pair_modify shift yes\nneigh_modify every 1 delay 0\nthermo_modify norm no\n",
      cells, shake, tilts);
}

// That, with a chain in it, and with what the formulas and files below refer to.
inline std::string stocked_crystal(int cells, const std::string &tilts) {
  const std::string bent = "4\n\nC 0 0 0\nC 1 0 0\nC 1 1 0\nC 1 1 1\n";
  write_file("bent.xyz", bent);
  write_file("path.xyz", bent + "4\n\nC 0 0 0\nC 1.5 0 0\nC 1 1.5 0\nC 0.5 0.5 1.5\n");
  write_file("nodes", "1 100\n1.2 60\n1.5 30\n");
  return shaken_crystal(cells, 0.2, tilts) +
         "bond_style harmonic\nbond_coeff 1 5 1.2\ncreate_bonds single/bond 1 1 2\n"
         "create_bonds single/bond 1 2 3\ncreate_bonds single/bond 1 3 4\n"
         "compute a all cv distance 1 3 dihedral 1 2 3 4 gyration g_chain\n"
         "compute b all cv steinhardt g_all 4 1.4 cutoff 1.65 coordination 1 g_odd 1.3 cutoff 1.6\n"
         "compute c all cv expr \"c_a[1]*c_b[1]\"\n";
}

struct NamedCV {
  const char *name, *words;
  bool has_kernel = true;
};

inline const NamedCV CRYSTAL_CVS[] = {
    {"Along", "distance g_head 7 along z"},
    {"Across", "distance g_head 7 across y"},
    {"AlongSites", "distance 1 7 along g_head 4"},
    {"AcrossSites", "distance 1 7 across g_head 4"},
    {"Contacts", "coordination g_all g_all 1.3 cutoff 1.65"},
    {"ContactsToHalfTheBox", "coordination g_odd g_all 1.3 cutoff $(lx/2-0.01)"},
    {"AnySwitch", "coordination g_few g_odd 0.7 power 4 10 offset 0.6 cutoff 1.65"},
    {"Mean", "coordination g_few g_all 1.3 cutoff 1.65 mean"},
    {"Least", "coordination g_odd g_all 1.3 cutoff 1.65 min 2"},
    {"Most", "coordination g_all g_few 1.3 cutoff 1.65 max 2"},
    {"Count", "coordination g_all g_all 1.3 cutoff 1.65 below 7 2"},
    {"Order", "steinhardt g_all 6 1.4 cutoff 1.65"},
    {"OddOrder", "steinhardt g_odd 3 1.4 cutoff 1.65 above 0.3 0.2"},
    {"AveragedOrder", "steinhardt g_all 6 1.4 cutoff 1.65 average"},
    {"GlobalOrder", "steinhardt g_all 4 1.4 cutoff 1.65 global"},
    {"Similarity", "similarity g_all fcc 1.7 0.15 cutoff 1.65 above 0.5 0.3"},
    {"MeanSimilarity", "similarity g_odd fcc 1.7 0.2 cutoff 1.65"},
    {"TwoEnvironments", "similarity g_all hcp 1.2 0.3 cutoff 1.65"},
    {"Slab", "inside g_odd 0.3 z 0.5 2.2"},
    {"Ball", "inside g_all 0.2 within 1.1 at 0.3 0.1 3"},
    {"BallOfASite", "inside g_odd 0.2 within 1.2 of g_head"},
    {"Entropy", "entropy g_all 1.25 0.07"},
    {"Cluster", "cluster g_odd 1.2 cutoff 1.65", false},
    {"Nucleus", "steinhardt g_all 6 1.4 cutoff 1.65 above 0.45 0.2 largest", false},
    {"Rmsd", "rmsd g_chain bent.xyz"},
    {"Progress", "path g_chain path.xyz along"},
    {"Detour", "path g_chain path.xyz across"},
    {"PathOfValues", "path c_a[1] c_a[2] nodes across lambda 0.001"},
    {"Formula", "expr \"sin(c_a[2]*w)*c_c+c_b[2]^1.5/c_a[3]; w=atan(1)/45\""}};

#endif
