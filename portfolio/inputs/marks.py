"""What this package's writers put into a file, so that it reads back as the same graph."""

# The first line of an edge list. Under it nothing is guessed, so that a first arc "source target" is no header.
OWN_OPENING = "# directed edge list: one arc per line, tail then head"
# A comment to other programs, and to us a vertex without arcs.
LONE_VERTEX = "# isolated vertex: "
# Under this header, a leading apostrophe is an escape, and blanks around a name are part of it.
OWN_HEADER = ["source", "target", "source_funnel_label", "target_funnel_label"]
# A graph attribute, set to "percent" where DOT or XML cannot spell a name.
NAME_ESCAPES = "funnel_name_escapes"
VERDICT_TITLE = "funnel_verdict"  # of the last column in a table with verdicts
