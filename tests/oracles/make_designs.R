# R's answers for a 2 x 2 design with unbalanced batches, a second block, a covariate and missing values.
# Run from this folder: Rscript make_designs.R
suppressMessages({library(limma); library(MASS)})
save_table <- function(table, name) {
  write.table(format(as.data.frame(table), digits = 13, trim = TRUE), paste0(name, ".tsv"),
              sep = "\t", quote = FALSE, row.names = FALSE)
}
set.seed(6)
sheet <- data.frame(run = paste0("r", 1:20), condition = rep(c("LA", "LV", "RA", "RV"), each = 5),
                    batch = c(1, 1, 1, 2, 3, 1, 2, 2, 2, 3, 1, 2, 3, 3, 3, 1, 1, 2, 3, 3),
                    sex = sample(c("f", "m"), 20, TRUE), age = round(runif(20, 30, 70)))
save_table(sheet, "design_sheet")

# Each contrast is a coefficient, since contrasts.fit is approximate with missing values.
ventricle <- as.numeric(sheet$condition %in% c("LV", "RV"))
right <- as.numeric(sheet$condition %in% c("RA", "RV"))
nuisance <- model.matrix(~ factor(batch) + sex + age, sheet)
design <- cbind(nuisance, right, simple = ventricle, interaction = -ventricle * right)
effects <- function(rows, size) matrix(rnorm(rows * 7, 0, size), rows) %*% t(scale(design[, -1]))

logs <- 20 + effects(120, 0.2) + matrix(rnorm(120 * 20, 0, 0.4 / sqrt(rchisq(120, 6) / 6)), 120)
logs[-(1:40), ][runif(80 * 20) < 0.15] <- NA
logs <- round(logs, 5)
colnames(logs) <- sheet$run
fit <- eBayes(lmFit(logs, design))
answers <- lapply(c(simple = "simple", interaction = "interaction"), function(name) {
  topTable(fit, name, Inf, sort.by = "none", confint = TRUE)[c("logFC", "t", "P.Value", "CI.L", "CI.R")]
})
# limma's F is exact only for complete rows, which the first 40 are. lm's is exact for all.
plain_f <- apply(logs, 1, function(y) anova(lm(y ~ 0 + nuisance), lm(y ~ 0 + design))$`Pr(>F)`[2])
plain_t <- apply(logs, 1, function(y) coef(summary(lm(y ~ 0 + design)))["designinteraction", 4])
any <- topTable(fit, c("right", "simple", "interaction"), Inf, sort.by = "none")
save_table(cbind(logs, do.call(cbind, answers), f = any$F, f_p = any$P.Value, plain_f, plain_t), "design_limma")

counts <- matrix(rnbinom(60 * 20, mu = exp(rnorm(60, 3, 1) + effects(60, 0.15)), size = 4), 60)
counts[1, sheet$condition == "RV"] <- 0
counts[2, sheet$batch == 2] <- 0
colnames(counts) <- sheet$run
size <- colSums(counts)
tight <- glm.control(epsilon = 1e-13, maxit = 200)
count_models <- function(y) {
  quasi <- function(x) suppressWarnings(glm(y ~ 0 + x + offset(log(size)), quasipoisson, control = tight))
  f_test <- function(x) anova(quasi(x), quasi(design), test = "F")$`Pr(>F)`[2]
  # A warning from glm.nb means that it did not converge.
  nb <- function(x) tryCatch(glm.nb(y ~ 0 + x + offset(log(size)), control = glm.control(1e-11, 200)), warning = function(w) NULL, error = function(e) NULL)
  full <- nb(design)
  null <- nb(nuisance)
  c(quasi_change = unname(coef(quasi(design))[8]) / log(2), quasi_interaction = f_test(design[, -8]),
    quasi_simple = f_test(design[, -7]), quasi_any = f_test(nuisance),
    nb_interaction = if (is.null(full)) NA else coef(summary(full))[8, 4],
    nb_error = if (is.null(full)) NA else coef(summary(full))[8, 2] / log(2),
    nb_any = if (is.null(full) || is.null(null)) NA else pchisq(full$twologlik - null$twologlik, 3, lower.tail = FALSE))
}
save_table(cbind(counts, t(apply(counts, 1, count_models))), "design_counts")
