pipeline: like an entry of pipelines
