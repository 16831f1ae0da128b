"""Compiled: the search trees.

The build puts one extension module in this file's place. Import these names from here.
"""
