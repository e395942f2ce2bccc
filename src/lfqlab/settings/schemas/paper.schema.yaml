$schema: https://json-schema.org/draft/2020-12/schema
type: object
description: the keys format_version, title, citation, claims, analyses and exhibits
additionalProperties: false
required: [format_version, title, citation, claims, analyses, exhibits]
properties:
  format_version: {type: integer, minimum: 1, description: "1"}
  title: &text {type: string, minLength: 1, description: text}
  short: *text
  citation: *text
  claims: {type: string, minLength: 1, description: a few sentences on what the paper claims}
  data: *text
  position: {type: integer, description: a whole number}
  headlines: {type: array, items: *text, description: a list of items of published.tsv}
  tests: {type: array, items: *text, description: a list of statistical tests}
  not_tested: {type: array, items: *text, description: a list of sentences}
  unchecked: &files {type: array, items: {type: string, pattern: "^[^/.{}][^{}]*$"}, description: a list of file names}
  analyses:
    type: object
    minProperties: 1
    description: "one or more analyses, each as NAME: {datasets: [...]}"
    propertyNames: &name {pattern: "^[a-z][a-z0-9_]*$", description: "a name of small letters, digits and _"}
    additionalProperties:
      type: object
      description: its datasets, and any script
      additionalProperties: false
      required: [datasets]
      properties:
        datasets: {type: array, items: {type: string}, uniqueItems: true, description: a list of datasets}
        needs: {type: array, items: {type: string}, description: "a list, such as [truth, ion]"}
        script: &script {type: string, pattern: "[.]py$", description: a Python file in the paper's folder}
        remeasure: *script
        pipelines: {type: array, items: {type: string}, description: a list of pipelines}
        findings: {type: string, pattern: "^[\\w-][\\w.-]*[.]tsv$", description: the name of a .tsv file}
  settings:
    type: object
    description: "settings, each as NAME: {default: ..., type: ..., meaning: ...}"
    propertyNames: *name
    additionalProperties:
      type: object
      description: its default, type and meaning
      additionalProperties: false
      required: [default, type, meaning]
      properties:
        default: {}
        meaning: *text
        analyses: {type: array, items: {type: string}, description: a list of the paper's analyses}
        <<: &limits
          type: {enum: [integer, number, boolean, string, array, object], description: "a type such as number"}
          enum: {type: array, items: {type: string}, minItems: 1, description: a list of words}
          minimum: &number {type: number, description: a number}
          maximum: *number
          exclusiveMinimum: *number
          exclusiveMaximum: *number
          minItems: &length {type: integer, minimum: 0, description: a whole number}
          maxItems: *length
        items: &entry
          type: object
          description: "the type of each entry, such as {type: number}"
          additionalProperties: false
          required: [type]
          properties: *limits
        additionalProperties: {<<: *entry, properties: {<<: *limits, items: *entry}}
  readings:
    type: object
    description: "readings, each as NAME: {set: {SETTING: VALUE}, why: ...}"
    propertyNames: *name
    additionalProperties:
      type: object
      description: the setting that it changes, and why the paper allows that
      additionalProperties: false
      required: [set, why]
      properties:
        set: {type: object, minProperties: 1, description: "a setting with its value, as in {seed: 1}"}
        why: *text
  exhibits:
    type: array
    minItems: 1
    description: "one or more tables and figures, each as {file: NAME, analyses: [...]}"
    items:
      type: object
      description: its file and its analyses
      additionalProperties: false
      required: [file, analyses]
      properties:
        file: {type: string, pattern: "^[\\w-][\\w.-]*[.](tsv|png|md)$", description: "a name that ends in .tsv, .png or .md"}
        analyses: {type: array, items: {type: string}, minItems: 1, description: a list of the paper's analyses}
        where: *text
        first: {type: array, items: {type: string}, description: a list of datasets}
        extra: {type: boolean, description: true or false}
        with: *files
