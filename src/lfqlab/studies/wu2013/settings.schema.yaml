contrasts: {type: integer, minimum: 1, description: a whole number of 1 or more}
