# edgeR's quasi-likelihood pipeline, as in its guide's quick start: Rscript edger.R common.R OBSERVATIONS SAMPLES RESULTS
source(commandArgs(trailingOnly = TRUE)[1])
library(edgeR)

counts <- DGEList(count_matrix(), group = samples$group)
# The filter's default of 10 reads a sample is meant for RNA, and would leave few proteins.
counts <- counts[filterByExpr(counts, min.count = 2, min.total.count = 5), , keep.lib.sizes = FALSE]
counts <- estimateDisp(calcNormFactors(counts), design)
table <- topTags(glmQLFTest(glmQLFit(counts, design), coef = "groupcase"), n = Inf)$table
write_results("edgeR", rownames(table), table$logFC, table$PValue, table$FDR)
