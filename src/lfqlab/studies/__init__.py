"""Each paper's own rollups, models, tables and findings, a folder a paper. workflow/rules/ puts them in order.

scorecard.py sets the findings beside the published ones. No other module here sees a published number.
"""

from collections.abc import Mapping
from typing import Any

Settings = Mapping[str, Any]  # those of a study in the configuration, as far as a rule passes them on
