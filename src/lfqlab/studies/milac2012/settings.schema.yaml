min_runs: {type: integer, minimum: 1, description: a whole number of 1 or more}
permutations: &permutations {type: integer, minimum: 1, maximum: 1000000, description: "1 to 1,000,000"}
more_permutations: *permutations
within_blocks: {type: boolean, description: true or false}
distance_over_runs: {enum: [mean, max]}
extent_sigmas: &positive {type: number, exclusiveMinimum: 0, description: a positive number}
other_extent_sigmas: {type: array, items: *positive}
assumed_extent_seconds: *positive
other_extent_seconds: {type: array, items: *positive}
