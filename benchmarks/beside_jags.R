# The JAGS side of beside_jags.py. Arguments: the number of fits, then the animals with each
# pattern of three tests, population by population. For each fit it prints the CPU seconds to set
# up and burn in, those to sample, and the median and 95% limits of every figure.
suppressMessages(library(rjags))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
counts <- matrix(arguments[-1], ncol = 8, byrow = TRUE)
patterns <- as.matrix(rev(expand.grid(0:1, 0:1, 0:1)))

# Counts of patterns, not single animals, and Beta(1, 1/2) as 1 less a uniform's square: the
# forms in which JAGS is quickest.
model <- "model {
  for (t in 1:3) {
    u[t] ~ dunif(0, 1); se[t] <- 1 - u[t]^2
    v[t] ~ dunif(0, 1); sp[t] <- 1 - v[t]^2
    useful[t] ~ dbern(step(se[t] + sp[t] - 1))
    sick[1, t] <- 1 - se[t]; sick[2, t] <- se[t]
    well[1, t] <- sp[t]; well[2, t] <- 1 - sp[t]
  }
  for (k in 1:8) {
    if_sick[k] <- sick[code[k, 1], 1] * sick[code[k, 2], 2] * sick[code[k, 3], 3]
    if_well[k] <- well[code[k, 1], 1] * well[code[k, 2], 2] * well[code[k, 3], 3]
  }
  level ~ dunif(0, 1); correlation ~ dunif(0.01, 0.5)
  for (j in 1:length(animals)) {
    p[j] ~ dbeta(level * (1 / correlation - 1), (1 - level) * (1 / correlation - 1))
    counts[j, ] ~ dmulti(p[j] * if_sick + (1 - p[j]) * if_well, animals[j])
  }
}"
data <- list(counts = counts, animals = rowSums(counts), code = patterns + 1, useful = rep(1, 3))
cpu <- function() sum(proc.time()[1:2])

for (seed in seq_len(arguments[1])) {
  first <- list(u = rep(0.4, 3), v = rep(0.2, 3), .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed)
  start <- cpu()
  fit <- jags.model(textConnection(model), data, first, n.adapt = 500, quiet = TRUE)
  ready <- cpu()
  draws <- jags.samples(fit, c("se", "sp", "p"), 5000, progress.bar = "none")
  figures <- lapply(draws[c("se", "sp", "p")], function(d) apply(unclass(d), 1, quantile, c(0.025, 0.5, 0.975)))
  cat(ready - start, cpu() - ready, unlist(figures), "\n")
}
