# Writes clm.json: unpenalised proportional fits from the R package ordinal.
# Usage: Rscript clm.R FILE.csv.gz... > clm.json
# clm models P(label <= j) = F(threshold - x b), so an intercept is a negated threshold, and cloglog is its loglog.
library(ordinal)
numbers <- function(x) paste0("[", paste(sprintf("%.10g", x), collapse = ", "), "]")
cases <- c()
for (file in commandArgs(TRUE)) {
  rows <- read.csv(file)
  x <- as.matrix(rows[-(1:3)])
  for (link in c("logit", "probit", "cloglog")) for (size in c(0, 0.5)) {
    shift <- size * (1 + sin(seq_len(nrow(rows)) - 1))
    fit <- clm(ordered(rows[[1]]) ~ scale(x) + offset(shift), weights = rows[[2]],
               link = if (link == "cloglog") "loglog" else link, control = list(gradTol = 1e-9))
    # Standardised features keep clm well conditioned; this map takes its estimates back.
    k <- length(fit$alpha)
    spread <- apply(x, 2, sd)
    back <- diag(c(rep(-1, k), 1 / spread))
    back[1:k, -(1:k)] <- rep(-colMeans(x) / spread, each = k)
    cases <- c(cases, sprintf('{"data": "%s", "link": "%s", "offset": %g,\n "estimates": %s,\n "errors": %s}',
                              basename(file), link, size, numbers(back %*% coef(fit)),
                              numbers(sqrt(diag(back %*% vcov(fit) %*% t(back))))))
  }
}
cat("[", paste(cases, collapse = ",\n"), "]\n", sep = "")
