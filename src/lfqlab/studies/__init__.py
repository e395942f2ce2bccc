"""Each paper's own rollups, models, tables and findings, a folder a paper. workflow/rules/ puts them in order.

Published numbers are only set beside ours: by scorecard.py and claims.py, and by each paper's pages.py.
"""

from collections.abc import Mapping
from typing import Any

Settings = Mapping[str, Any]  # those of a study in the configuration, as far as a rule passes them on
