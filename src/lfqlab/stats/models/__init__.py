"""The machinery that tests share: linear and log-linear fits, moderation, nulls and the FDR."""
