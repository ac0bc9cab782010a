// The engine "lammps" and compute cv, on however many ranks run this, against run 0 on one.
#include <random>

#include "support/inputs.h"

namespace {

namespace FESFM = LAMMPS_NS::FESFM;

struct Family {
  std::string name, script;
};

std::string crystal(const std::string &lattice, const std::string &pair, int types = 1,
                    const std::string &style = "atomic") {
  return fmt::format(
             "units {}\natom_style {}\natom_modify map array\nlattice {}\nregion box block 0 3 0 3 "
             "0 2\ncreate_box {} box\ncreate_atoms 1 box\n"
             "mass * 30\nvariable flip atom 1+(floor(2*y/ly*3+0.1)%2)*({}-1)\nset group all type "
             "v_flip\n"
             "neighbor 0.5 bin\n",
             contains(pair, "reaxff") ? "real" : "metal", style, lattice, types, types) +
         "pair_style " + pair + "\n";
}

std::string salt(const std::string &pair, const std::string &kspace) {
  return crystal("fcc 4.5", pair, 2, "charge") +
         "set type 1 charge 1\nset type 2 charge -1\nkspace_style " + kspace + "\n";
}

std::string metal(const std::string &pair, const std::string &coefficients, int types = 1) {
  return crystal("fcc 3.7", pair + "\npair_coeff * * " + coefficients, types);
}

std::string covalent(const std::string &pair, const std::string &coefficients, double edge = 5.43,
                     int types = 1, const std::string &style = "atomic") {
  return crystal(fmt::format("diamond {}", edge), pair + "\npair_coeff * * " + coefficients, types,
                 style);
}

// A chain of six atoms in a corner of its box, so that most ranks have none.
std::string molecule(const std::string &head, const std::string &region,
                     const std::string &styles) {
  std::string text = "units real\n" + head +
                     atoms_at({{0, 0, 0},
                               {1.3, 0.8, 0},
                               {2.6, 0, 0.3},
                               {3.3, 0.3, 1.6},
                               {4.2, 1.5, 1.5},
                               {4.4, 2.3, 2.8}},
                              region) +
                     "set atom * charge 0.3\nset atom 3*5 charge -0.3\ncomm_modify cutoff 6\n" +
                     styles + "\ncreate_bonds single/improper 1 2 1 3 4\n";
  for (int i = 1; i <= 5; i++) text += fmt::format("create_bonds single/bond 1 {} {}\n", i, i + 1);
  for (int i = 1; i <= 4; i++)
    text += fmt::format("create_bonds single/angle 1 {} {} {}\n", i, i + 1, i + 2);
  for (int i = 1; i <= 3; i++)
    text += fmt::format("create_bonds single/dihedral 1 {} {} {} {}\n", i, i + 1, i + 2, i + 3);
  return text;
}

const std::string OPEN = "block -1 30 -1 9 -1 9", TILTED = "prism -30 2 -13 1 -13 1 2 -3 1";
const std::string PLAIN_BONDS =
    "bond_style harmonic\nbond_coeff * 300 1.5\nangle_style harmonic\nangle_coeff * 60 112\n"
    "dihedral_style opls\ndihedral_coeff * 1.4 -0.3 3.1 0.6\nimproper_style "
    "harmonic\nimproper_coeff * 20 35\n";

std::vector<Family> families() {
  return {
      {"LennardJonesWithTail", metal("lj/cut 5\npair_modify tail yes", "0.1 2.4")},
      {"Opt", metal("lj/cut/opt 5", "0.1 2.4")},
      {"Openmp", "package omp 2\nsuffix omp\n" +
                     salt("lj/cut/coul/long 5\npair_coeff * * 0.1 2.4", "pppm 1e-4")},
      {"Hybrid", crystal("fcc 3.7",
                         "hybrid/overlay eam morse 5\npair_coeff * * eam Cu_u3.eam\npair_coeff 1 2 "
                         "morse 0.3 1.3 2.8",
                         2)},
      {"Table", metal("table spline 2000", "He_He_JW2013.table HeHe")},
      {"Eam", metal("eam", "Cu_u3.eam")},
      {"EamAlloy", metal("eam/alloy", "CuNi.eam.alloy Cu Ni", 2)},
      {"EamFs", metal("eam/fs", "CuZr_mm.eam.fs Cu")},
      {"EamCd", metal("eam/cd", "FeCr.cdeam Fe Cr", 2)},
      {"EamHe", metal("eam/he", "PdHHe.eam.he Pd")},
      {"Adp", metal("adp", "Ni.adp Ni")},
      {"Eim", crystal("fcc 4.5", "eim\npair_coeff * * Na Cl ffield.eim Na Cl", 2)},
      {"Meam", metal("meam", "library.meam Ni4 Ni.meam Ni4")},
      {"MeamSpline", metal("meam/spline", "Ti.meam.spline Ti")},
      {"MeamSwSpline", metal("meam/sw/spline", "Ti.meam.sw.spline Ti")},
      {"Agni", metal("agni", "Al_jpc.agni Al")},
      {"Snap", metal("snap", "Cu_Zuo_JPCA2020.snapcoeff Cu_Zuo_JPCA2020.snapparam Cu")},
      {"Mliap",
       metal("mliap model nn Cu.nn.mliap.model descriptor sna Cu.snap.mliap.descriptor", "Cu")},
      {"Pod", metal("pod", "Ta_param.pod Ta_coeff.pod Ta")},
      {"Uf3", metal("uf3 3", "Nb.uf3 Nb")},
      {"StillingerWeber", covalent("sw", "Si.sw Si")},
      {"SwMod", covalent("sw/mod", "Si.sw Si")},
      {"Tersoff", covalent("tersoff", "Si.tersoff Si")},
      {"TersoffMod", covalent("tersoff/mod", "Si.tersoff.mod Si")},
      {"TersoffZbl", covalent("tersoff/zbl", "SiC.tersoff.zbl Si C", 4.4, 2)},
      {"Edip", covalent("edip", "Si.edip Si")},
      {"GaoWeber", covalent("gw", "SiC.gw Si C", 4.4, 2)},
      {"Vashishta", covalent("vashishta", "SiC.vashishta Si C", 4.4, 2)},
      {"Polymorphic", covalent("polymorphic", "GaN_tersoff.poly Ga N", 4.5, 2)},
      {"Extep", covalent("extep", "BN.extep B N", 3.7, 2)},
      {"Nb3b", covalent("nb3b/screened", "PSiO.nb3b.screened Si O", 3.9, 2)},
      {"Bop", covalent("bop", "CdTe.bop.table Cd Te\ncomm_modify cutoff 15", 6.8, 2)},
      {"Comb", covalent("comb", "ffield.comb Si", 5.43, 1, "charge")},
      {"Comb3", covalent("comb3 polar_off", "ffield.comb3 C", 3.7, 1, "charge")},
      {"Rebo", covalent("rebo", "CH.rebo C", 3.6)},
      {"Airebo", covalent("airebo 2", "CH.airebo C", 3.6)},
      {"Lcbop", covalent("lcbop", "C.lcbop C", 3.6)},
      {"Rebomos", covalent("rebomos", "MoS.rebomos Mo S", 5.6, 2)},
      {"ReaxffWithFixedCharges",
       covalent("reaxff NULL checkqeq no", "ffield.reax.cho C", 3.6, 1, "charge")},
      {"Streitz", salt("coul/streitz 6 ewald\npair_coeff * * AlO.streitz Al O", "ewald 1e-4")},
      {"Ewald", salt("born/coul/long 5\npair_coeff * * 0.3 0.3 2.5 1 1", "ewald 1e-5")},
      {"EwaldDisp",
       salt("lj/long/coul/long long long 5\npair_coeff * * 0.1 2.4", "ewald/disp 1e-4")},
      {"Pppm", salt("buck/coul/long 5\npair_coeff * * 500 0.3 1", "pppm 1e-4")},
      {"PppmCg", salt("coul/long 5\npair_coeff * *", "pppm/cg 1e-4")},
      {"PppmStagger", salt("coul/long 5\npair_coeff * *", "pppm/stagger 1e-4")},
      {"Msm", salt("coul/msm 5\npair_coeff * *", "msm 1e-2\nkspace_modify pressure/scalar no")},
      {"Spring", metal("lj/cut 5", "0.1 2.4\nfix s all spring/self 0.1\nfix_modify s energy yes")},
      {"OpenMolecule", molecule("boundary f f f\n", OPEN, PLAIN_BONDS + "fix gb all gbsa radii")},
      {"NewtonOff",
       molecule("newton off\n", TILTED, PLAIN_BONDS + "pair_style lj/cut 4\npair_coeff * * 0.1 2")},
      {"Walls",
       molecule(
           "boundary p p f\n", "block -1 30 -1 9 -30 30",
           PLAIN_BONDS +
               "fix w all wall/harmonic zlo EDGE 1 1 29 zhi EDGE 1 1 29\nfix_modify w energy yes")},
      {"Charmm", molecule("", TILTED,
                          "pair_style lj/charmm/coul/long 4 5\npair_coeff * * 0.1 "
                          "2.5\nkspace_style pppm 1e-4\nbond_style fene\nbond_coeff * 30 3 1 1.3\n"
                          "special_bonds lj 0 1 1\nangle_style charmm\nangle_coeff * 60 112 20 "
                          "2.4\ndihedral_style charmm\ndihedral_coeff * 0.8 3 60 0\nimproper_style "
                          "cvff\nimproper_coeff * 10 -1 2")},
      {"Class2",
       molecule("", TILTED,
                "pair_style lj/class2 5\npair_coeff * * 0.1 2.5\nbond_style class2\nbond_coeff * "
                "1.5 50 -200 200\nangle_style class2\nangle_coeff * 110 40 -7 -9\n"
                "angle_coeff * bb 5 1.5 1.5\nangle_coeff * ba 8 9 1.5 1.5\ndihedral_style "
                "helix\ndihedral_coeff * 1 2 3\nimproper_style umbrella\nimproper_coeff * 10 20")},
  };
}

void PrintTo(const Family &family, std::ostream *out) { *out << family.name; }

class TrialForces : public testing::TestWithParam<Family> {
 protected:
  void SetUp() override {
    setenv("LAMMPS_POTENTIALS", POTENTIALS, 1);
    write_file("radii", "1 1.7 0.72\n2 1.5 0.85\n");
    const std::string &script = GetParam().script;
    const size_t split = script.find("neighbor 0.5"); // new atoms get their IDs rank by rank
    if (split != std::string::npos)
      Session({"-log", "none"}, MPI_COMM_SELF).run(script.substr(0, split) + "write_restart atoms");
    for (Session *session : {&lammps, &alone})
      session->run(
          (split == std::string::npos ? script : "read_restart atoms\n" + script.substr(split)) +
          "\ncompute y all cv distance 1 6 dihedral 2 3 4 5 temp 300\n"
          "thermo_style custom pe etail c_y[1] c_y[2] c_y[1][2]\nthermo_modify norm "
          "no\nrun 0 post no\n");
  }

  Folder folder;
  Session lammps, alone{{"-log", "none"}, MPI_COMM_SELF};
};

// Each trial lies many skins from the last, or so near that the lists are kept.
TEST_P(TrialForces, EqualThoseOfRunZero) {
  for (const char *value : {"c_y[1]", "c_y[2]", "c_y[1][2]"})
    EXPECT_NEAR(lammps.value(value), alone.value(value), 1e-6 * (1 + std::abs(alone.value(value))));
  const FESFM::Voice voice(lammps.lmp, "Test");
  FESFM::TrialForces trial(lammps.lmp, FESFM::vet_input(lammps.lmp, voice));
  const auto system = trial.start_here(1, voice);
  const Numbers before = lammps.positions(), start = alone.roster().unwrapped();
  const double *whole = fesfm_system_coordinates(system.get());
  std::mt19937 random(3);
  Numbers moved(start.size()), x = start, forces = start;
  for (int k = 0; k < 6; k++) {
    for (size_t e = 0; e < x.size(); e++) {
      moved[e] = (k % 2 ? moved[e] : (7.3 * k - 4) * (e % 3 == 0 ? 1 : 0.3)) +
                 std::normal_distribution<double>(0, 0.04)(random);
      x[e] = whole[e] + moved[e];
    }
    const double energy = trial.evaluate(x.data(), forces.data());
    for (size_t e = 0; e < x.size(); e++) x[e] = start[e] + moved[e];
    if (contains(GetParam().script, "f f f"))
      alone.run("change_box all x final -50 50 y final -50 50 z final -50 50");
    alone.place(x);
    alone.run("run 0 post no");
    const Numbers expected = alone.forces();
    const double scale = *std::max_element(expected.begin(), expected.end());
    ASSERT_GT(scale, 0);
    ASSERT_NEAR(energy, alone.value("pe-etail"), 1e-9 * (scale + std::abs(energy)))
        << k << trial.complaint();
    for (size_t e = 0; e < x.size(); e++) ASSERT_NEAR(forces[e], expected[e], 1e-6 * scale) << k;
  }
  trial.release();
  EXPECT_EQ(lammps.positions(), before);
}

INSTANTIATE_TEST_SUITE_P(Family, TrialForces, testing::ValuesIn(families()),
                         [](const auto &info) { return info.param.name; });

} // namespace
