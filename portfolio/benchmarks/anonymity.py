"""Keeps the user's folders out of what goes to anonymous review."""

import re

# A path starts a word, or follows an operator, a short option or a URL's scheme for files.
_START = r"""(?:(?<![^\s=:,;|&<>(\[@'"])|(?<=\s-\w)|(?<=file://))"""
_HOME = re.compile(_START + r"""/(?:home|Users)/[^\s/'":,;]+/?(?=['":,;]|\s(?![^\s/]+/)|$)""")
_QUOTED_FOLDERS = re.compile(r"""(?<=(['"]))/(?:(?!\1|[\s=:]/|\s-)[^<>|&;{])*/""")  # may hold spaces
_FOLDERS = re.compile(_START + r"""~?/(?:(?:\\.|[^\s/'":;,\\])+/+)+""")


def without_folders(text: str) -> str:
    """The text with each absolute path cut down to its last part. A home folder, which names its user, becomes ~."""
    return _FOLDERS.sub("", _QUOTED_FOLDERS.sub("", _HOME.sub("~", text)))
