"""The YAML that people write. config.py loads the configuration; schema.py checks it, and the manifests."""
