#include "support/core.h"

extern "C" {
#include "base/structure.h"
}

namespace {

// What was read, as "IDs | labels | coordinates" with a slash between frames, or else the error.
std::string structure_summary(const std::string &text) {
  SCRATCH(memory);
  write_file("atoms", text);
  structure s{};
  const fesfm_status status = structure_read("atoms", &memory, &s);
  EXPECT_TRUE(status == FESFM_OK || status == FESFM_BAD_INPUT);
  if (status != FESFM_OK) return fesfm_last_error();
  std::ostringstream out;
  out << (s.ids_are_serial ? "serial " : "");
  for (int i = 0; s.ids && i < s.atoms; i++) out << s.ids[i] << ' ';
  out << '|';
  for (int i = 0; i < s.atoms; i++) out << (*s.labels[i] ? " " : "") << s.labels[i];
  for (int i = 0; i < 3 * s.atoms * s.frames; i++)
    out << (i == 0 ? " | " : i % (3 * s.atoms) == 0 ? " / " : " ") << s.x[i];
  return out.str();
}

using StructureCases = std::vector<std::pair<std::string, std::string>>;

void expect_structures(const StructureCases &cases) {
  const Folder folder;
  for (const auto &[text, summary] : cases) EXPECT_EQ(structure_summary(text), summary) << text;
}

const std::string
    xyz_rows = "C 1 2 3\nO 4 5 6\n",
    pdb_n = "ATOM      7  N   ALA A   1       1.000   2.000   3.000  1.00  0.00           N\n",
    pdb_ca = "HETATM    5  CA  ALA A   1    -104.000-105.000-106.000100.00  0.00           C\n",
    upright_bounds = "pp pp ff\n-1 9\n0 20\n0 30\n",
    tilted_bounds = "xy xz yz pp fs pp\n-3 10 1\n0 23 -2\n0 30 3\n",
    general_bounds = "abc origin pp pp pp\n9 1 0 0\n0 9 1 0\n1 0 9 0\n";

std::string pdb_edited(std::string record, size_t column, const std::string &text) {
  return record.replace(column - 1, text.size(), text);
}

std::string dump_frame(int count, const std::string &atoms,
                       const std::string &bounds = upright_bounds) {
  return "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n" + std::to_string(count) +
         "\nITEM: BOX BOUNDS " + bounds + "ITEM: ATOMS " + atoms;
}

TEST(Structure, ReadsXyz) {
  const std::string plain = "| C O | 1 2 3 4 5 6";
  expect_structures({
      {"2\n\n" + xyz_rows + "\n\n", plain},
      {"\xEF\xBB\xBF 2\r\n# 7\r\nC\t1 2 3D0 0.1\r\nO 4 5 6 fixed", plain},
      {"2\rITEM: ATOM properties = none\rC 1 2 3\rO 4 5 6\r", plain},
      {"1\nAtoms. Timestep: 0\n2 1 2 3\n1\n1\n2 4 5 6\n", "| 2 | 1 2 3 / 4 5 6"},
      {"2\npbc=\"T T T\" Properties=\"v:R:2:pos:R:3:species:S:1\" e=1\n0 0 1 2 3 C\n0 0 4 5 6 O\n",
       plain},
      {"2\nProperties=id:I:1:species:S:1:pos:R:3\n9 O 4 5 6\n3 C 1 2 3\n", "3 9 " + plain},
  });
}

TEST(Structure, ReadsPdb) {
  const std::string both = pdb_n + pdb_ca, x = "1 2 3 -104 -105 -106",
                    plain = "serial 7 5 | N C | " + x, other = pdb_edited(pdb_ca, 23, "   2");
  expect_structures({
      {"\xEF\xBB\xBF" + both, plain},
      {"REMARK x\nCRYST1 9.0 9.0 9.0\n" + pdb_n + "ANISOU    7\nTER\n" + pdb_ca + "CONECT 7 5\nEND",
       plain},
      {"MODEL 1\n" + both + "ENDMDL\nMODEL 2\n" + both + "ENDMDL\nEND\n", plain + " / " + x},
      {both + "END\nREMARK\n" + both, plain + " / " + x},
      {pdb_n + "END\n" + pdb_edited(pdb_n, 11, "8"), "serial 7 | N | 1 2 3 / 1 2 3"},
      {pdb_edited(pdb_n, 17, "A") + pdb_edited(other, 17, "B") + pdb_edited(pdb_n, 17, "B"), plain},
      {pdb_n + pdb_edited(pdb_ca, 7, "*****"), "| N C | " + x},
      {pdb_n + pdb_edited(pdb_ca, 7, "186a0"), "| N C | " + x},
      {pdb_n + pdb_edited(pdb_ca, 11, "7"), "| N C | " + x},
      {pdb_edited(pdb_n, 6, "100000").substr(0, 54), "serial 100000 | | 1 2 3"},
      {"ATOM 7 N ALA A 1 1.0 2.0 3.0 1.0 0.0\nATOM\t8\tCA\tALA\t1\t4.\t5.\t6.\n",
       "serial 7 8 | | 1 2 3 4 5 6"},
  });
}

TEST(Structure, ReadsDumps) {
  expect_structures({
      {dump_frame(2, "id type xs ys zs\n9 1 0.5 0.5 0.5\n4 2 0 0 0.1\n"),
       "4 9 | 2 1 | -1 0 3 4 10 15"},
      {"ITEM: UNITS\nreal\nITEM: TIME\n0.5\n" +
           dump_frame(1, "z element vx y type x\n3 C nan 2 1 1\n"),
       "| C | 1 2 3"},
      {dump_frame(2, "id x y\n2 3 4\n1 1 2\n") + dump_frame(2, "id x y\n1 5 6\n2 7 8\n"),
       "1 2 | | 1 2 0 3 4 0 / 5 6 0 7 8 0"},
      {dump_frame(1, "x y z ix iy iz\n1 2 3 1 -1 2\n", tilted_bounds), "| | 6 -12 63"},
      {dump_frame(1, "xs ys zs ix iy iz\n0.5 0.5 0.5 1 0 -1\n", tilted_bounds), "| | 15.5 8.5 -15"},
      {dump_frame(1, "xsu ysu zsu ix iy iz\n1.5 0.5 -0.5 1 0 -1\n", tilted_bounds),
       "| | 15.5 8.5 -15"},
      {dump_frame(1, "x xu yu z ix iy iz\n1 11 2 3 1 0 1\n"), "| | 11 2 33"},
      {dump_frame(1, "xu yu zu\n1 2 3\n", general_bounds), "| | 1 2 3"},
  });
}

TEST(Structure, KeepsTheBoxOfEachFrame) {
  const Folder folder;
  SCRATCH(memory);
  structure s{};
  write_file("atoms", dump_frame(1, "x y\n1 2\n") + dump_frame(1, "x y\n1 2\n", tilted_bounds));
  ASSERT_OK(structure_read("atoms", &memory, &s));
  const auto numbers = [](const fesfm_box &b) {
    Numbers all(b.periodic, b.periodic + 3);
    all.insert(all.end(), {b.low[0], b.low[1], b.low[2], b.length[0], b.length[1], b.length[2],
                           b.xy, b.xz, b.yz});
    return all;
  };
  EXPECT_EQ(s.boxes[1].dimension, 3);
  EXPECT_EQ(numbers(s.boxes[0]), (Numbers{1, 1, 0, -1, 0, 0, 10, 20, 30, 0, 0, 0}));
  EXPECT_EQ(numbers(s.boxes[1]), (Numbers{1, 0, 1, -1, 0, 0, 10, 20, 30, 1, -2, 3}));
  for (const std::string &text : {pdb_n, dump_frame(1, "x y z\n1 2 3\n", general_bounds)}) {
    write_file("atoms", text);
    ASSERT_OK(structure_read("atoms", &memory, &s));
    EXPECT_EQ(s.boxes, nullptr);
  }
}

TEST(Structure, NamesTheLineAndTheCause) {
  const Folder folder;
  const std::string xyz = "2\n\n" + xyz_rows, dump = dump_frame(1, "id x y\n1 1 2\n");
  for (const auto &[text, cause] : StructureCases{
           {" \n", "atoms is empty"},
           {"\x1F\x8B\x08", "is compressed"},
           {std::string("T\0\0\0CORD\0\0\0\0", 12), "is a binary file"},
           {"LAMMPS\n\n2 atoms\n1 atom types\n0 1 xlo xhi\n", "is a LAMMPS data file"},
           {"data_1\n_atom_site.id\nATOM 1 N ALA 1 1.0 2.0 3.0\n", "is a CIF file"},
           {xyz_rows, "atoms, line 1: 'C 1 2 3' is not the start"},
           {"-2\n\n" + xyz_rows, "line 1: '-2' is not a possible number"},
           {"2000000000\n\n" + xyz_rows, "line 4: frame 1 ends after 2 of"},
           {"2\n" + xyz_rows, "line 3: frame 1 ends after 1 of"},
           {"1\n\n1 0 0 0\n1 0 0 1\n", "line 4: '1 0 0 1' stands where frame 2"},
           {"1\n\nC 1 2\n", "line 3: this is not an element"},
           {"1\n\nC 1 nan 3\n", "line 3: 'nan' is not a finite"},
           {"1\n\nC 1,5 2 3\n", "Use a point"},
           {"1\n\n1 2 0.1 0.2 0.3\n", "line 3: the second column"},
           {"1\n\nC 6.0 0.1 0.2 0.3\n", "line 3: the second column"},
           {"1\nProperties=species:S:1\nC\n", "line 2: Properties has no pos"},
           {"1\nProperties=pos:R:x\n1 2 3\n", "line 2: the property 'pos'"},
           {"1\nProperties=pos:R:3\n1 1 2 3\n", "line 3: there are 4 columns"},
           {xyz + "1\n\nC 1 2 3\n", "line 7: frame 2 has 1 atoms"},
           {xyz + "2\n\nO 1 2 3\nC 4 5 6\n", "line 7: this atom of frame 2 differs in its element"},
           {pdb_n + "END\n" + pdb_edited(pdb_n, 11, "3"),
            "line 3: this atom of frame 2 differs in its ID"},
           {pdb_n + "END\n" + pdb_edited(pdb_n, 15, "Z"), "differs in its name"},
           {pdb_n + pdb_n.substr(0, 52), "line 2: this atom has no finite"},
           {pdb_edited(pdb_n, 31, "     nan"), "line 1: this atom has no finite"},
           {"ATOM 1 N ALA 1 0 0 1.5 1.00 0.00\n", "line 1: this atom has no finite"},
           {"ATOM 1 N ASER 1 1. 2. 3.\nATOM 2 N BSER 1 1. 2. 3.\n", "line 2: 'BSER' seems"},
           {dump + "ITEM: TIMESTEP\n5\n", "line 12: the header of frame 2 is incomplete"},
           {dump + "2 3 4\n", "line 11: '2 3 4' stands where"},
           {dump + dump_frame(1, "id x y\n2 1 2\n"),
            "line 20: this atom of frame 2 differs in its ID"},
           {dump_frame(2, "id x y\n1 1 2\n") + dump, "line 11: frame 1 ends after 1 of"},
           {dump_frame(2, "id x y\n1 1 2\n1 3 4\n"), "line 11: atom ID 1 is also on line 10"},
           {dump_frame(1, "id x y\n1.5 1 2\n"), "line 10: '1.5' is not an atom ID"},
           {dump_frame(1, "id x y z\n1 1 2\n"), "line 10: there are 3 columns"},
           {dump_frame(1, "id x y iy\xe9\n1 1 2 1\n"), "line 9: ITEM: ATOMS has a character"},
           {dump_frame(1, "id vx vy\n1 1 2\n"), "line 9: no column holds x"},
           {dump_frame(1, "x y zs\n1 1 2\n"), "line 9: z alone is scaled"},
           {dump_frame(1, "xs ys\n1e308 0\n"), "line 10: x is not finite"},
           {dump_frame(1, "xs ys\n0 0\n", tilted_bounds), "tilted box need zs"},
           {dump_frame(1, "xs ys zs\n0 0 0\n", general_bounds), "general triclinic"},
           {dump_frame(1, "x y ix\n0 0 1\n", general_bounds), "image flags need a box"},
           {dump_frame(1, "x y\n0 0\n", "pp pp pp\n0 1\n1 0\n0 1\n"), "length along y"},
           {"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ENTRIES\n1\n",
            "line 3: 'ITEM: NUMBER OF ENTRIES'"}}) {
    const std::string message = structure_summary(text);
    EXPECT_NE(message.find(cause), std::string::npos) << text << '\n' << message;
  }
}

} // namespace
