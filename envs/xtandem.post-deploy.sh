#!/usr/bin/env bash
# The environment runs the library that the workflow itself was loaded with.
set -euo pipefail
ln -sfn "$LFQLAB_PACKAGE" "$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/lfqlab"
