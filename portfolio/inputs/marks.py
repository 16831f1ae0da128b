"""What this package's writers put into a file, so that it reads back as the same graph."""

OWN_OPENING = "# directed edge list: one arc per line, tail then head"
LONE_VERTEX = "# isolated vertex: "
OWN_HEADER = ["source", "target", "source_funnel_label", "target_funnel_label"]
NAME_ESCAPES = "funnel_name_escapes"  # a graph attribute, set to "percent" where DOT or XML cannot spell a name
