"""The vignette of the R package PLPE (Cho et al. 2007): paired tests with pooled errors."""
