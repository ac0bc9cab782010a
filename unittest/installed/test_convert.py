"""fesfm-convert: Colvars inputs against Colvars itself, and PLUMED inputs against closed forms."""

import re
import subprocess
import unittest
from pathlib import Path

import numpy as np
from common import BIN, ROOT, InFolder
from fesfm.convert.definitions import GRID_CVS, MOST_CVS

# Twelve atoms of unequal masses, far from the faces of a periodic box. Row 0 is not used.
X = np.random.default_rng(5).uniform(-3, 3, (13, 3)).round(3)
MASSES = 1.0 + np.arange(13)
SYSTEM = "atom_modify map yes\nregion box block -200 200 -200 200 -200 200\ncreate_box 12 box\nneighbor 0 nsq\n"
SYSTEM += "".join(
    f"mass {k} {MASSES[k]}\ncreate_atoms {k} single {' '.join(map(str, X[k]))}\n"
    for k in range(1, 13)
)
INDEX = "[ head ]\n1 2\n3\n\n[ tail ]\n 8 10 12\n"
BENT = (X[1:5] + np.random.default_rng(6).normal(0, 0.5, (4, 3))).round(3)

PAIR = "group1 { indexGroup head }\ngroup2 { atomNumbersRange 5-9 }\n"
FOUR = "".join(f"group{k} {{ atomNumbers {k + 3} }}\n" for k in (1, 2, 3, 4))
ENDS = "main { atomNumbers 4 5 }\nref { indexGroup tail }\n"
ORIGIN = "{ dummyAtom (0.5, -1, 2) }\n"
PARTS = f"dihedral {{\nname b\n{FOUR}}}\ndistance {{\nname a\n{PAIR}}}\n"
COLVARS = {
    "d": f"distance {{\n{PAIR}}}",
    "anchored": f"distance {{\ngroup1 {ORIGIN}group2 {{ indexGroup tail }}\n}}",
    "bend": f"angle {{\n{PAIR}group3 {{ atomNumbers {{ 11\n12 }} }}\n}}",
    "twist": f"dihedral {{\n{FOUR}}}",
    "down": f"distanceZ {{\n{ENDS}axis (0, -2, 0)\n}}",
    "slanted": f"distanceZ {{\n{ENDS}axis (0.3, -0.4, 1)\n}}",
    "midway": f"distanceZ {{\n{ENDS}ref2 {{ atomNumbers 1 }}\n}}",
    "height": f"distanceZ {{\nmain {{ atomNumbers 4 5 }}\nref {ORIGIN}}}",
    "aside": f"distanceXY {{\n{ENDS}axis (1, 0, 0)\n}}",
    "askew": f"distanceXY {{\n{ENDS}axis (1, 2, 3)\n}}",
    "off": f"distanceXY {{\n{ENDS}ref2 {{ atomNumbers 1 }}\n}}",
    "inverse": f"distanceInv {{\n{PAIR}exponent 4\n}}",
    "contacts": f"coordNum {{\n{PAIR}cutoff 3\nexpNumer 4\nexpDenom 10\n}}",
    "central": f"coordNum {{\n{PAIR}group2CenterOnly on\n}}",
    "own": "selfCoordNum {\ngroup1 {\nindexGroup tail\natomNumbers 1 8\natomNumbers 2\n}\n}",
    "centres": f"groupCoord {{\n{PAIR}}}",
    "bond": "hBond {\ndonor 1\nacceptor 7\n}",
    "fit": "rmsd {\natoms { atomNumbers 4 1 2 3 }\nrefPositionsFile Bent.xyz\n}",
    "sum": f"distance {{\n{PAIR}componentCoeff -2\ncomponentExp 3\n}}\ndistanceZ {{\n{ENDS}}}",
    "custom": f"customFunction a^2 * cos(b/50) - u; u = 1e-1*a\n{PARTS}",
    "wrapped": f"customFunction b\ndihedral {{\nname b\nwrapAround 400\n{FOUR}}}",
    "progress": f"aspathCV {{\n{PARTS}pathFile nodes\nlambda 0.0001\n}}",
}


def colvar(name, more=""):
    return f"colvar {{\nname {name}\n{more}\n{COLVARS[name]}\n}}\n"


def centre(*ids):
    return np.average(X[list(ids)], 0, MASSES[list(ids)])


def nm(i, j):
    return np.linalg.norm(X[j] - X[i]) / 10


def between(u, v):
    return np.arccos(u @ v / np.linalg.norm(u) / np.linalg.norm(v))


def torsion(*ids):
    u, v, w = np.diff(X[list(ids)], axis=0)
    return np.sign(u @ np.cross(v, w)) * between(np.cross(u, v), np.cross(v, w))


def rational(r, radius, n=6, m=12, offset=0):
    x = max(r - offset, 0) / radius
    return (1 - x**n) / (1 - x**m)


def least_rmsd(x, y):
    x, y = x - x.mean(0), y - y.mean(0)
    left, sizes, right = np.linalg.svd(x.T @ y)
    sizes[2] *= np.linalg.det(left @ right)
    return np.sqrt(((x**2).sum() + (y**2).sum() - 2 * sizes.sum()) / len(x))


def pdb(places, names=("C",) * 4, residues=(1,) * 4):
    return "".join(
        f"ATOM  {k + 1:5d}  {names[k]:3} ALA A{residues[k]:4d}    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  1.00\n"
        for k, (x, y, z) in enumerate(places)
    )


class Converter(InFolder):
    def setUp(self):
        super().setUp()
        Path("Index.ndx").write_text(INDEX)

    def convert(self, text, *options, status=0):
        """Return the output and the messages."""
        Path("input").write_bytes(text if isinstance(text, bytes) else text.encode())
        done = subprocess.run(
            [BIN / "fesfm-convert", "input", *options], capture_output=True, text=True, timeout=60
        )
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotIn("Traceback", done.stderr)
        return done.stdout, done.stderr

    def evaluate(self, *cases, units="real"):
        """Each case is some lines, and what to print after them."""
        Path("in.test").write_text(
            "".join(
                f"clear\nunits {units}\n{SYSTEM}{lines}\nthermo_style custom pe {' '.join(wanted)}\n"
                "run 0 post no\n" + "".join(f'print "found $({w}:%.12g)"\n' for w in wanted)
                for lines, wanted in cases
            )
        )
        output = self.call(BIN / "lmp", "-in", "in.test")
        return [float(word) for word in re.findall(r"^found (\S+)", output, re.M)]

    def values(self, text, names):
        batches = [names[k : k + MOST_CVS] for k in range(0, len(names), MOST_CVS)]
        cases = [
            (self.convert(text, "--cvs", ",".join(b))[0], [f"c_cv[{k + 1}]" for k in range(len(b))])
            for b in batches
        ]
        return dict(zip(names, self.evaluate(*cases), strict=True))

    def restraint_energy(self, output, units="real"):
        lines = re.sub(r"^# (?=group|compute|fix cv_)", "", output, flags=re.M)
        return self.evaluate((lines, ["pe"]), units=units)[0]

    def assert_all_close(self, found, expected):
        for name, value in expected.items():
            with self.subTest(name):
                self.assertAlmostEqual(found[name], value, delta=1e-7 * (1 + abs(value)))


class Colvars(Converter):
    def run_colvars(self, text):
        """Return the value of each colvar, and the energy of the biases."""
        Path("peer").write_text("colvarsTrajFrequency 1\n" + text)
        (energy,) = self.evaluate(("fix peer all colvars peer output peer", ["f_peer"]))
        head, row = Path("peer.colvars.traj").read_text().splitlines()
        return dict(zip(head.split()[2:], map(float, row.split()[1:]), strict=True)), energy

    def test_values_are_those_of_colvars(self):
        np.savetxt("Bent.xyz", BENT, "C %.3f %.3f %.3f", header="4\n", comments="")
        Path("nodes").write_text("1 -100\n2 0\n4 90\n")
        text = "indexFile Index.ndx\n" + "".join(map(colvar, COLVARS))
        expected, _ = self.run_colvars(text)
        self.assertEqual(list(expected), list(COLVARS))
        self.assert_all_close(self.values(text, list(COLVARS)), expected)

    def test_springs_and_walls_have_the_energy_of_colvars(self):
        text = (
            "indexFile Index.ndx\n"
            + colvar("d", "width 0.5\nlowerWall 9\nlowerWallConstant 3")
            + colvar("twist", "width 5")
            + colvar("down", "width 0.2")
            + "harmonic {\ncolvars twist d\ncenters 170 1\nforceConstant 0.1\n}\n"
            + "harmonicWalls {\ncolvars down\nlowerWalls -9\nupperWalls -8\nlowerWallConstant 7\nupperWallConstant 0.3\n}\n"
        )
        output, _ = self.convert(text, "--cvs", "d")
        self.assertAlmostEqual(self.restraint_energy(output), self.run_colvars(text)[1], places=6)

    def test_the_way_of_writing_does_not_matter(self):
        text = "indexFile Index.ndx\n" + colvar("d") + colvar("twist")
        loud = re.sub(r"colvar|group\d|atomN\w+|index\w+|di\w+", lambda m: m[0].upper(), text)
        for other in (
            loud,
            text.replace("\n", " # a } comment\r\n").replace(" ", "\t"),
            text.encode("utf-8-sig"),
            text.encode("utf-16"),
            b"# \xc5ngstr\xf6m\n" + text.encode(),
        ):
            self.assertEqual(self.convert(other), self.convert(text))

    def test_units_and_bounds_carry_over(self):
        text = "units gromacs\nindexFile Index.ndx\n" + colvar("d", "lowerBoundary 0.1")
        text += "abf {\ncolvars d\n}\nharmonicWalls {\ncolvars d\nupperWalls 0.8\nforceConstant 418.4\n}\n"
        output, _ = self.convert(text)
        self.assertIn(" cv range 1 8 ", output)
        self.assertIn("restrain/cv c_cv[1] upper 1 8\n", output)

    def test_what_is_not_the_same_is_named(self):
        for component, message in (
            ("tilt {\natoms { indexGroup head }\n}", "Not converted: y .*tilt"),
            (f"coordNum {{\n{PAIR}cutoff3 (1, 2, 3)\n}}", "Not converted: y .*cutoff3"),
            ("distance {\ngroup1 { indexGroup hed }\ngroup2 { atomNumbers 1 }\n}", "hed"),
            ("rmsd {\natoms {\nindexGroup head\nrotateToReference off\n}\n}", "fit of their own"),
            (f"dihedral {{\n{FOUR}}}\ndihedral {{\n{FOUR}}}", "periodic sum"),
            ("gyration {\natoms { indexGroup head }\n}", "Differs: y: .*mass"),
            (f"distance {{\n{PAIR}forceNoPBC yes\n}}", "Differs: y: .*nearest image"),
        ):
            text = f"indexFile Index.ndx\n{colvar('d')}colvar {{\nname y\n{component}\n}}\n"
            output, messages = self.convert(text)
            self.assertRegex(messages, message)
            self.assertRegex(output.replace("\n#  ", ""), message)


class Plumed(Converter):
    def test_values_are_the_closed_forms(self):
        Path("Bent.pdb").write_text(pdb(BENT))
        Path("path.pdb").write_text(f"{pdb(BENT)}END\n{pdb(2 * BENT)}END\n{pdb(3 * BENT)}END\n")
        Path("peptide.pdb").write_text(pdb(BENT, ("C", "N", "CA", "C"), (1, 2, 2, 2)))
        Path("groups.dat").write_text("tail: GROUP NDX_FILE=Index.ndx NDX_GROUP=tail\n")
        head, tail, degrees = (1, 2, 3), (8, 10, 12), 180 / np.pi
        gaps = np.array([nm(i, j) for i in head for j in tail])
        squares = [least_rmsd(X[1:5], BENT * size) ** 2 / 100 for size in (1, 2, 3)]
        weights = np.exp(-5 * np.array(squares))
        shell = np.array([sum(rational(nm(i, j), 0.3) for j in tail if j != i) for i in (1, 8, 10)])
        end = rational(0.9, 0.3, 8, 10, 0.05)
        cases = {
            "d": ("DISTANCE ATOMS=1,c", np.linalg.norm(centre(*tail) - X[1])),
            "v.y": ("DISTANCE ATOMS=4,c COMPONENTS", (centre(*tail) - X[4])[1]),
            "p.z": ("POSITION ATOM=5", X[5, 2]),
            "far": ("DISTANCE ATOMS=spot,2", np.linalg.norm(X[2] - [1, 2, -3])),
            "a": ("ANGLE ATOMS=1-3", degrees * between(X[1] - X[2], X[3] - X[2])),
            "b": ("ANGLE ATOMS=1,2,5,6", degrees * between(X[1] - X[2], X[6] - X[5])),
            "t": ("TORSION ATOMS=@phi-2", degrees * torsion(1, 2, 3, 4)),
            "cos": ("TORSION ATOMS=9-3:-2 COSINE", np.cos(torsion(9, 7, 5, 3))),
            "g": (
                "GYRATION ATOMS=1-5 MASS_WEIGHTED",
                np.average(((X[1:6] - centre(1, 2, 3, 4, 5)) ** 2).sum(1), 0, MASSES[1:6]) ** 0.5,
            ),
            "n": (
                "COORDINATION GROUPA=1-3 GROUPB=tail SWITCH={RATIONAL R_0=0.2 D_0=0.1 NN=8}",
                sum(rational(r, 0.2, 8, 16, 0.1) for r in gaps),
            ),
            "shared": ("COORDINATION GROUPA=1,8,10 GROUPB=tail R_0=0.3", shell.sum()),
            "cut": (
                "COORDINATION GROUPA=1-3 GROUPB=tail SWITCH={RATIONAL R_0=0.3 NN=8 MM=10 D_0=0.05 D_MAX=0.9}",
                sum((rational(r, 0.3, 8, 10, 0.05) - end) / (1 - end) for r in gaps if r < 0.9),
            ),
            "map": (
                "CONTACTMAP ATOMS1=1,2 SWITCH1={EXP R_0=0.4} WEIGHT1=2 ATOMS2=3,4 SWITCH2={Q R_0=0.01 BETA=5 REF=0.2} SUM",
                2 * np.exp(-nm(1, 2) / 0.4) + 1 / (1 + np.exp(5 * (nm(3, 4) - 1.8 * 0.2))),
            ),
            "s.max": (
                "COORDINATIONNUMBER SPECIESA=1,8,10 SPECIESB=tail R_0=0.3 MAX={BETA=0.5}",
                0.5 * np.log(np.exp(shell / 0.5).sum()),
            ),
            "near.min": (
                "DISTANCES GROUPA=1-3 GROUPB=tail MIN={BETA=2}",
                10 * 2 / np.log(np.exp(2 / gaps).sum()),
            ),
            "fit": ("RMSD REFERENCE=Bent.pdb TYPE=OPTIMAL", 10 * squares[0] ** 0.5),
            "way.sss": ("PATHMSD REFERENCE=path.pdb LAMBDA=5", np.average([1, 2, 3], 0, weights)),
            "off.zzz": ("PATHMSD REFERENCE=path.pdb LAMBDA=5", -20 * np.log(weights.sum())),
            "box": ("VOLUME", 400.0**3),
            "f": (
                "CUSTOM ARG=p.x,t VAR=x,phi FUNC={x * sin(phi+pi/3)} PERIODIC=NO",
                X[5, 0] / 10 * np.sin(torsion(1, 2, 3, 4) + np.pi / 3),
            ),
            "sum": (
                "COMBINE ARG=(p\\.[xy]),f COEFFICIENTS=1,-2,0 PARAMETERS=0.1,0,0 POWERS=2,1,1 PERIODIC=NO",
                (X[5, 0] / 10 - 0.1) ** 2 - 2 * X[5, 1] / 10,
            ),
        }
        text = "MOLINFO STRUCTURE=peptide.pdb\nINCLUDE FILE=groups.dat\nc: COM ATOMS=tail\nspot: FIXEDATOM AT=0.1,0.2,-0.3\n"
        text += "".join(f"{name.split('.')[0]}: {line}\n" for name, (line, _) in cases.items())
        expected = {name: value for name, (_, value) in cases.items()}
        self.assert_all_close(self.values(text, list(cases)), expected)

    def test_springs_and_walls_have_their_energy_in_any_units(self):
        text = "d: DISTANCE ATOMS=1,2\nt: TORSION ATOMS=1-4\nRESTRAINT ARG=t AT=-pi/2 KAPPA=7\n"
        text += "UPPER_WALLS ARG=d AT=0.2 KAPPA=30 EPS=2 OFFSET=0.1\nLOWER_WALLS ARG=d AT=0.01 KAPPA=9\n"
        turn = np.angle(np.exp(1j * (torsion(1, 2, 3, 4) + np.pi / 2)))
        for line, units, r, size in (
            ("", "real", nm(1, 2), 1 / 4.184),
            ("UNITS LENGTH=A ENERGY=kcal/mol\n", "metal", 10 * nm(1, 2), 0.0433641042),
        ):
            output, _ = self.convert(line + text, "--units", units)
            expected = size * (3.5 * turn**2 + 30 * ((r - 0.1) / 2) ** 2)
            self.assertAlmostEqual(self.restraint_energy(output, units) / expected, 1, places=7)

    def test_the_way_of_writing_does_not_matter(self):
        plain = "d: DISTANCE ATOMS=1,2\nMETAD ARG=d GRID_MIN=0.1 GRID_MAX=0.5\n"
        for other in (
            "distance label=d atoms={1 2} # ...\r\nMetad arg=d grid_min=1e-1 grid_max=1/2\r\n",
            "d: ...\n DISTANCE\n\n ATOMS=1-2\n...\nMETAD ... # a {\n ARG=d\n GRID_MIN=.1\n GRID_MAX=+0.5\n... METAD\nENDPLUMED\n}",
        ):
            self.assertEqual(self.convert(other), self.convert(plain))

    def test_the_cvs_of_the_bias_come_first_and_the_suggestion_runs(self):
        text = "".join(f"d{k}: DISTANCE ATOMS=1,{k + 2}\n" for k in range(MOST_CVS))
        text += "t: TORSION ATOMS=1-4\nMETAD ARG=t,d1 GRID_MIN=-pi,0.1 GRID_MAX=pi,0.9\n"
        output, messages = self.convert(text)
        self.assertIn("\ncompute cv all cv dihedral 1 2 3 4 distance 1 3\n", output)
        self.assertRegex(messages, "Left out .*: d0, d2")
        self.assertIn(" range -180 180 1 9 ", output)
        lines = output.replace(
            "# fix fe all fesfm T", "fix m all nvt temp 300 300 99\nfix fe all fesfm 300"
        )
        self.assertAlmostEqual(self.evaluate((lines, ["c_cv[2]"]))[0], 10 * nm(1, 3))

    def test_the_limit_is_that_of_the_compute(self):
        header = (ROOT / "src/core/include/fesfm.h").read_text()
        self.assertIn(f"FESFM_MAX_COMPONENTS = {MOST_CVS},", header)
        self.assertIn(f"FESFM_MAX_CVS = {GRID_CVS},", header)

    def test_more_cvs_than_a_grid_takes_are_suggested_for_walkers(self):
        text = "".join(f"d{k}: DISTANCE ATOMS=1,{k + 2}\n" for k in range(GRID_CVS + 1))
        output, _ = self.convert(text)
        self.assertIn("# fix fe all fesfm T 4711 cv prior temper T model ", output)

    def test_what_is_not_the_same_is_named(self):
        for line, message, status in (
            (
                "y: PUCKERING ATOMS=1-5\nMETAD ARG=d,y.phs",
                "(?s)PUCKERING on line 2.*lacks y.phs",
                1,
            ),
            ("y: DISTANCE ATOMS=1,2 SCALED_COMPONENTS", "Not converted: y .*SCALED_COMPONENTS", 0),
            ("y: COMBINE ARG=d PERIODIC=0,1", "Not converted: y .*PERIODIC", 0),
            ("y: COM ATOMS=1,2,2", "an atom twice", 0),
            ("UPPER_WALLS ARG=d AT=1 KAPPA=1 EXP=4", "Not converted: UPPER_WALLS .*EXP", 0),
            ("FIT_TO_TEMPLATE REFERENCE=a.pdb\ny: POSITION ATOM=1", "y .*frame that moves", 0),
            ("c: CENTER ATOMS=3-5\ny: DISTANCE ATOMS=1,c", "Differs: y: .*mass", 0),
            (
                "y: COORDINATION GROUPA=1-9 SWITCH={RATIONAL R_0=1 D_MAX=2}",
                "Differs: y: .*cutoff",
                0,
            ),
        ):
            self.assertRegex(
                self.convert("d: DISTANCE ATOMS=1,2\n" + line, status=status)[1], message
            )


class BadInput(Converter):
    def test_the_cause_is_named_and_nothing_is_printed(self):
        for text, message in (
            ("", "defines no CV"),
            (b"\0\1\2", "not text"),
            ("\ncolvar {\nname d\n", "line 2 is never closed"),
            ("METAD ...\nARG=d\n", "line 1 of input has no end"),
            ("d: DISTANCE ATOMS=0,1", "count from 1"),
            ("d: DISTANCE ATOMS=1,2\nd: VOLUME", "second label d"),
            ("UNITS LENGTH=inch", "inch"),
            ("INCLUDE FILE=input", "includes itself"),
            ("INCLUDE FILE=absent", "cannot read absent"),
        ):
            output, messages = self.convert(text, status=1)
            self.assertEqual(output, "")
            self.assertIn(message, messages)


if __name__ == "__main__":
    unittest.main()
