q: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, description: a number between 0 and 1}
weight: {type: number, minimum: 0, maximum: 1}
resamples: {type: integer, minimum: 1, description: a whole number of 1 or more}
