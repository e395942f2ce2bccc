# limma's treat on the input of limma.tsv. Run from this folder: Rscript make_treat.R
library(limma)
logs <- as.matrix(read.delim("limma.tsv")[, 1:12])
case <- rep(0:1, each = 6)
block <- factor(rep(1:3, 4))
fit <- suppressWarnings(lmFit(logs, model.matrix(~ block + case)))
fit$coefficients[is.na(fit$coefficients)] <- 0  # treat stops at these; their errors stay missing, and so do their tests
fit <- treat(fit, lfc = log2(1.2), trend = TRUE)
write.table(format(data.frame(t = fit$t[, "case"], p = fit$p.value[, "case"]), digits = 13, trim = TRUE),
            "treat.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
