"""The command fesfm-convert.

`colvars` and `plumed` each read an input into a `study.Study`, which `script` writes for LAMMPS.
"""
