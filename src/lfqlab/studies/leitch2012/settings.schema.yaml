contrasts:
  type: object
  additionalProperties: {type: array, items: {type: string}, minItems: 2, maxItems: 2, description: "[case, control]"}
null_splits: {type: integer, minimum: 1, description: a whole number of 1 or more}
