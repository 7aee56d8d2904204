# Prints the intervals of the package csranks, in ascending ranks: a name, the lower ends, the upper ends.
if (!requireNamespace("csranks", quietly = TRUE)) quit()
dir <- commandArgs(TRUE)[1]
read <- function(file, ...) read.csv(file.path(dir, file), ...)
ask <- function(name, n, intervals) {
  for (marginal in c(FALSE, TRUE)) for (only in c(FALSE, TRUE)) for (claims in 0:2) {
    rows <- if (only) c(2, 3, 7) else seq_len(n)
    # Its rank 1 is the largest, so being above others moves its upper end.
    cs <- intervals(cstype = c("two-sided", "upper", "lower")[claims + 1], simul = !marginal, indices = rows)
    cat(paste(name, tolower(marginal), tolower(only), claims, sep = "."), n + 1 - cs$U, n + 1 - cs$L, "\n")
  }
}
for (name in c("dishes", "weather")) {
  x <- read(paste0("counts/", name, ".csv"))$count
  ask(name, length(x), function(...) csranks::csranks_multinom(x, ...))
}
x <- read("covariance/oats.csv")$estimate
v <- as.matrix(read("covariance/oats-covariance.csv", row.names = 1))
ask("oats", length(x), function(...) csranks::csranks(x, v, R = 2000, seed = 1, ...))
d <- read("pisa2018-math.csv")[1:16, ]
ask("pisa", nrow(d), function(...) csranks::csranks(d$estimate, diag(d$se^2), R = 2000, seed = 1, ...))
