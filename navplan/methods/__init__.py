"""The standards' formulas and tables: plain functions that take arrays, with no files and no geometry.

Each carries the mark of its source: [P] printed in a published study that quotes the standard, [S] seen in
other software that cites it, [U] unconfirmed, [N] navplan's own rule.
"""
