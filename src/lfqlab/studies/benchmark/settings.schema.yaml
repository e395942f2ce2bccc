null_splits: {type: integer, minimum: 0}
