# R's answers for two groups of subjects at three visits: rows 1 to 60 are whole, and the others lack some visits.
# Run from this folder: Rscript make_repeated.R
suppressMessages({library(limma); library(lmerTest)})
set.seed(24)
sheet <- expand.grid(visit = 1:3, subject = sprintf("s%02d", 1:14))
sheet$group <- ifelse(as.integer(sheet$subject) <= 6, "well", "ill")
sheet$condition <- factor(paste0(sheet$group, sheet$visit))
rows <- 160
of_subjects <- matrix(rnorm(rows * 14, 0, 0.4), rows)[, as.integer(sheet$subject)]
logs <- 20 + of_subjects + matrix(rnorm(rows * nrow(sheet), 0, 0.3), rows)
logs <- logs + outer(rnorm(rows, 0, 0.4), sheet$group == "ill") + outer(rnorm(rows, 0, 0.3), sheet$visit)
logs[-(1:60), ][runif(100 * nrow(sheet)) < 0.15] <- NA
logs <- round(logs, 4)
colnames(logs) <- paste(sheet$subject, sheet$condition, sep = "_")

weights <- ifelse(startsWith(levels(sheet$condition), "ill"), 1, -1) / 3
mixed <- t(apply(logs, 1, function(y) {
  unlist(contest1D(suppressMessages(lmer(y ~ 0 + condition + (1 | subject), sheet)), weights)[c(1, 2, 3, 5)])
}))
colnames(mixed) <- c("lmer_change", "lmer_error", "lmer_df", "lmer_p")

design <- model.matrix(~ 0 + condition, sheet)
correlation <- duplicateCorrelation(logs, design, block = sheet$subject)$consensus
fit <- eBayes(contrasts.fit(lmFit(logs, design, block = sheet$subject, correlation = correlation), weights))
answers <- cbind(logs, signif(cbind(mixed, limma_change = fit$coefficients[, 1], limma_t = fit$t[, 1]), 8))
write.table(answers, "repeated.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
