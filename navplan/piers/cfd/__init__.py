"""A check of a pier's drag by OpenFOAM, which navplan does not need for anything else."""
