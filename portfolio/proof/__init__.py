"""Certificates: spelling their steps, and two independent checkers. docs/certificates.md defines the format.

`checker` is the reference, in one file of plain Python. `fast` is for daily use: `certifier` runs it during a solve,
and `certificate` on a file.
"""
