// Inputs that differ in form, and must give the answer of the clean one.
#include "support/inputs.h"

namespace {

using SameAnswer = StyleTest;

// Two atoms whose bond and pair force both matter, and a third that is idle. Lengths are in
// Angstrom and energies in kT, unless they are scaled.
struct Form {
  const char *name, *head = "", *tail = "";
  const char *box = "0 9 xlo xhi\n0 9 ylo yhi\n0 9 zlo zhi";
  const char *atoms = "1 1 1 4 4 4\n2 1 1 5 5 4\n3 2 2 1 7 1";
  int first = 1, second = 2;
};

const char *const TILTED_BOX = "0 9 xlo xhi\n0 9 ylo yhi\n0 9 zlo zhi\n3 -2 4 xy xz yz";
const char *const PLAIN_BOX = Form{}.box;
const Form FORMS[] = {
    {"Clean"},
    {"SplitWithImageFlags", "", "", PLAIN_BOX,
     "1 1 1 8.6 8.5 4 0 0 0\n2 1 1 0.6 0.5 4 1 1 0\n3 2 2 1 7 1 0 0 0"},
    {"SplitWithoutImageFlags", "", "", PLAIN_BOX, "1 1 1 8.6 8.5 4\n2 1 1 0.6 0.5 4\n3 2 2 1 7 1"},
    {"SplitAcrossATiltedFace", "", "", TILTED_BOX, "1 1 1 4 7 8.5\n2 1 1 7 3 0.5\n3 2 2 1 2 1"},
    {"ScatteredIds", "", "", PLAIN_BOX, "900 1 1 4 4 4\n17 1 1 5 5 4\n41 2 2 1 7 1", 900, 17},
    {"SortedAtEveryStep", "atom_modify sort 1 1\n"},
    {"Unsorted", "atom_modify sort 0 0 map hash\n"},
    {"NewtonOff", "newton off\n"},
    {"LateLists", "", "neigh_modify delay 10 every 5 check no\nneighbor 0.1 bin\n"},
    {"Normalised", "", "thermo_modify norm yes\n"},
};

double soft_bond(const double *r) {
  return 3 * std::pow(*r - 1.5, 2) + 2 * (1 + std::cos(M_PI * std::min(*r / 2.5, 1.0))) -
         2 * std::log(*r);
}

class EachForm : public StyleTest, public testing::WithParamInterface<Form> {};

TEST_P(EachForm, GivesTheExactSurface) {
  const Form &form = GetParam();
  write_file("data",
             fmt::format("title\n\n3 atoms\n1 bonds\n2 atom types\n1 bond types\n{}\n\nMasses\n\n1 "
                         "1\n2 1\n\nAtoms\n\n{}\n\nBonds\n\n1 1 {} {}\n",
                         form.box, form.atoms, form.first, form.second));
  lammps.run(
      fmt::format("{}atom_style bond\nread_data data\npair_style soft 2.5\npair_coeff * * "
                  "0\npair_coeff 1 1 2\nspecial_bonds lj 1 1 1\nbond_style harmonic\n"
                  "bond_coeff * 3 1.5\ngroup pair type 1\ncompute y all cv distance {} {}\n{}fix "
                  "fe pair fesfm 1 5 y prior temper 1 walkers 16 fes f\nrun 7 post no\n",
                  form.head, form.first, form.second, form.tail));
  EXPECT_HONEST(misfit("f", 1, soft_bond, 4), ONE_PERCENT);
}

INSTANTIATE_TEST_SUITE_P(SameAnswer, EachForm, testing::ValuesIn(FORMS),
                         [](const auto &info) { return info.param.name; });

TEST_F(SameAnswer, WithoutAnAtomMap) {
  lammps.run(
      "boundary f f f\nregion box block -9 9 -9 9 -9 9\ncreate_box 1 box\nmass 1 1\ncreate_atoms 1 "
      "single 0 0 0\ncreate_atoms 1 single 1.2 0 0\n"
      "pair_style morse 8\npair_coeff * * 3 1 1.5\ncompute y all cv distance 1 2\nfix fe all fesfm "
      "1 5 y prior temper 1 range 1 4 walkers 16 fes f\nrun 7 post no\n");
  ASSERT_EQ(lammps.lmp->atom->map_style, LAMMPS_NS::Atom::MAP_NONE);
  EXPECT_HONEST(misfit("f", 1,
                       [](const double *r) {
                         return 3 * std::pow(1 - std::exp(1.5 - *r), 2) - 2 * std::log(*r);
                       }),
                ONE_PERCENT);
}

struct Units {
  const char *style, *energy_name;
  double length, kt, temperature;
};

class EachUnits : public StyleTest, public testing::WithParamInterface<Units> {};

TEST_P(EachUnits, GiveTheExactSurfaceAndAreNamed) {
  const auto [style, energy_name, length, kt, temperature] = GetParam();
  for (const char *words :
       {"hessian steps 8 walkers 64", "gaussian $(0.2*v_L) walkers 16 engine lammps"}) {
    Session own;
    own.run(fmt::format("units {}\nvariable L equal {}\nvariable E equal {}\nvariable T equal {}\n",
                        style, length, kt, temperature) +
            R"(
boundary f f f
atom_style bond
region box block $(-9*v_L) $(9*v_L) $(-9*v_L) $(9*v_L) $(-9*v_L) $(9*v_L) units box
create_box 1 box bond/types 1 extra/bond/per/atom 1 extra/special/per/atom 1
mass 1 1
create_atoms 1 single 0 0 0 units box
create_atoms 1 single $(1.1*v_L) $(0.9*v_L) 0 units box
neighbor $L nsq
bond_style harmonic
bond_coeff * $(20*v_E/v_L^2) $(1.5*v_L)
create_bonds single/bond 1 1 2
compute y all cv distance 1 2
fix fe all fesfm $T 5 y fes f model m plot p dump d prior )" +
            words + "\nrun 6 post no\nfesfm_sample m 10 1 file s\n");
    EXPECT_HONEST(misfit("f", kt,
                         [length = length](const double *r) {
                           return 20 * std::pow(*r / length - 1.5, 2) - 2 * std::log(*r);
                         }),
                  ONE_PERCENT);
  }
  for (const char *file : {"f", "m", "p", "s"}) EXPECT_CONTAINS(read_file(file), energy_name);
  for (const char *file : {"f", "m"}) EXPECT_CONTAINS(read_file(file), "-kT log(");
  EXPECT_CONTAINS(read_file("d"), std::string("UNITS\n") + style);
}

INSTANTIATE_TEST_SUITE_P(SameAnswer, EachUnits,
                         testing::Values(Units{"lj", "epsilon", 1, 1, 1},
                                         Units{"real", "kcal/mol", 1, KT_300, 300},
                                         Units{"metal", "eV", 1, 300 * 8.617343e-5, 300},
                                         Units{"si", "J", 1e-10, 300 * 1.3806504e-23, 300}),
                         [](const auto &info) { return info.param.style; });

TEST_F(SameAnswer, TwoFixesRunUntilBothHaveConverged) {
  const std::string
      system = chain({SOFT}) + "compute y all cv dihedral 1 2 3 4\ncompute z all cv angle 1 2 3\n",
      first = "fix a all fesfm 300 5 y prior temper 600 walkers 32 tolerance 1 model a\n",
      second = "fix b all fesfm 300 6 z prior hessian steps 8 walkers 32 tolerance 0.01 model b\n";
  lammps.run(system + first + second + "run 1000 post no\n");
  const std::string together = read_file("a") + read_file("b");
  Session().run(system + first + "run 1000 post no\nunfix a\n" + second + "run 1000 post no\n");
  EXPECT_FALSE(contains(together, "short of its tolerance"));
  EXPECT_TRUE(read_file("a") + read_file("b") == together);
}

TEST_F(SameAnswer, ALoopWithClearAndErrorsBetweenRepeatsItself) {
  const std::string job =
      diatomic() + "fix fe all fesfm 1 5 y prior hessian steps 8 walkers 16 model m$i\n";
  write_file("in.loop", "variable i loop 2\nlabel again\nclear\n" + job +
                            "run 2 post no\nnext i\njump SELF again\n");
  ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.loop")) << read_file("output");
  lammps.run("variable i index 3\n" + job + "bond_coeff * -1 1.5\n");
  EXPECT_CONTAINS(lammps.attempt("run 1"), "no stable minimum");
  lammps.run("bond_coeff * 20 1.5\nrun 2 post no\n");
  EXPECT_TRUE(read_file("m1") == read_file("m2"));
  EXPECT_CONTAINS(read_file("m3"), "\"epochs\":\"2\"");
}

TEST_F(SameAnswer, AFileNameStaysTextInEveryFile) {
  write_file("<a&\\>\x01", "1 0 0 0 0 0 0 0 0 0 0 0");
  lammps.run(stiff_well() +
             "compute z all cv linear <a&\\>\x01\nfix fe all fesfm 1 5 z prior temper 1 walkers 16 "
             "model m plot p\nrun 1 post no\nfesfm_sample m 0 1 fes f\n");
  EXPECT_CONTAINS(read_file("f"), "column 1: linear <a&\\>? [");
  EXPECT_TRUE(shell(ENVIRONMENT_BIN "/python -c 'import safetensors, xml.dom.minidom as x; "
                                    "x.parse(\"p\"); safetensors.safe_open(\"m\", \"np\")'"))
      << read_file("output");
}

// Each is refused at once, by a program that may have 1.5 GB and five seconds.
TEST_F(SameAnswer, WhatIsPastALimitIsRefusedBeforeItIsAllocated) {
  write_file("huge", "");
  std::filesystem::resize_file("huge", 3'000'000'000);
  const std::string fix = "fix fe all fesfm 1 5 y prior temper 1 ";
  for (const auto &[lines, message] : std::vector<std::pair<std::string, std::string>>{
           {fix + "walkers 5e6", "Give 2 to 4194304"},
           {"create_atoms 1 random 500 1 NULL\n" + fix + "walkers 4e6", "Use fewer walkers"},
           {fix + "steps 2e5", "Give 1 to 100000"},
           {fix + "bins 2e6", "give 2 to 1000000"},
           {fix + "dump d frames 1e9", "too many to keep"},
           {fix + "checkpoint huge", "over 2 GB"},
           {"fesfm_sample m 2e12 1", "Give an integer from 0 to 1000000000000"},
           {"fesfm_sample huge 1 1", "too large"},
           {"compute z all cv network huge", "too large"},
           {"compute z all cv linear huge", "too large"}}) {
    write_file("in.test", diatomic() + lines + "\nrun 1\n");
    EXPECT_FALSE(shell("ulimit -v 1500000; ulimit -t 5; " ENVIRONMENT_BIN "/lmp -in in.test"));
    EXPECT_CONTAINS(read_file("output"), message);
  }
}

} // namespace
