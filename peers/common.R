# What the R peers share: reading lfqlab's two files, a protein matrix, and writing the results.

paths <- tail(commandArgs(trailingOnly = TRUE), 3)
names_as_text <- function(path) {
  columns <- intersect(c("run", "sample", "block"), scan(path, "", sep = "\t", nlines = 1, quiet = TRUE))
  read.delim(path, na.strings = "", colClasses = setNames(rep("character", length(columns)), columns))
}
observations <- names_as_text(paths[1])
runs <- names_as_text(paths[2])
samples <- runs[!duplicated(runs$sample), ]
samples$group <- factor(samples$group, c("control", "case"))
model <- reformulate(c(grep("^(block|covariate)", names(samples), value = TRUE), "group"))
design <- model.matrix(model, samples)

# Rows by samples. Technical replicates are combined by `merge`.
by_sample <- function(values, merge) {
  vapply(samples$sample, function(name) merge(values[, runs$sample == name, drop = FALSE]), numeric(nrow(values)))
}

count_matrix <- function() {
  counts <- xtabs(spectral_count ~ protein + factor(run, runs$run), observations)
  counts <- by_sample(unclass(counts), rowSums)
  counts[rowSums(counts) > 0, ]
}

# The run effects of Tukey's median polish. stats::medpolish gives the same, many times more slowly.
polish <- function(logs) {
  if (nrow(logs) == 1) return(logs[1, ])
  effects <- numeric(ncol(logs))
  for (sweep in 1:10) {
    levels <- matrixStats::rowMedians(logs - rep(effects, each = nrow(logs)), na.rm = TRUE)
    effects <- matrixStats::colMedians(logs - levels, na.rm = TRUE)
  }
  effects + median(levels)
}

# Log2 intensities, each run shifted by its median ratio to the mean run, then summarised to proteins.
# Proteins need two values in each group.
intensity_matrix <- function() {
  seen <- observations[!is.na(observations$ion_abundance), ]
  feature <- factor(paste(seen$protein, seen$peptide, seen$charge))
  logs <- matrix(NA_real_, nlevels(feature), nrow(runs))
  logs[cbind(as.integer(feature), match(seen$run, runs$run))] <- log2(seen$ion_abundance)
  complete <- logs[complete.cases(logs), , drop = FALSE]
  logs <- sweep(logs, 2, matrixStats::colMedians(complete - rowMeans(complete)))
  members <- split(seq_len(nrow(logs)), sub(" .*", "", levels(feature)))
  proteins <- t(vapply(members, function(rows) polish(logs[rows, , drop = FALSE]), numeric(ncol(logs))))
  proteins <- by_sample(proteins, function(values) rowMeans(values, na.rm = TRUE))
  values_in <- function(group) rowSums(!is.na(proteins[, samples$group == group, drop = FALSE]))
  proteins[values_in("case") >= 2 & values_in("control") >= 2, ]
}

write_results <- function(package, protein, log2_fold_change, p_value, q_value, ...) {
  results <- data.frame(protein, log2_fold_change, p_value, q_value, ...)
  write.table(results, paths[3], sep = "\t", quote = FALSE, row.names = FALSE)
  cat("version:", package, format(packageVersion(package)), "\n")
}
