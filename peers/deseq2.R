# DESeq2's standard analysis: Rscript deseq2.R common.R OBSERVATIONS SAMPLES RESULTS
source(commandArgs(trailingOnly = TRUE)[1])
suppressMessages(library(DESeq2))

counts <- DESeqDataSetFromMatrix(round(count_matrix()), data.frame(samples, row.names = samples$sample), model)
table <- results(DESeq(counts, quiet = TRUE), contrast = c("group", "case", "control"), alpha = 0.05)
write_results("DESeq2", rownames(table), table$log2FoldChange, table$pvalue, table$padj)
