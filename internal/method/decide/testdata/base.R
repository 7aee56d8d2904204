# Prints what base R makes of the reference data, a line for each answer: a name, then numbers.
# Units are in the order of their first rows, and pairs in the order (2,1), (3,1), (3,2), (4,1)...
dir <- commandArgs(TRUE)[1]
say <- function(name, x) cat(name, sprintf("%.15g", x), "\n")
read <- function(file) read.csv(file.path(dir, file), encoding = "UTF-8")
pairs <- function(n) cbind(rep(seq_len(n), seq_len(n) - 1), sequence(seq_len(n) - 1))

# p is the one-sided p-value of each pair's first unit being above its second.
holm <- function(name, n, p, reverse = 1 - p) {
  both <- rbind(pairs(n), pairs(n)[, 2:1])
  decided <- p.adjust(c(p, reverse), "holm") <= 0.05
  say(paste0(name, ".p"), p)
  say(paste0(name, ".ends"), c(1 + tabulate(both[decided, 1], n), n - tabulate(both[decided, 2], n)))
}
t_tests <- function(name, unit, score, paired) {
  x <- split(score, factor(unit, unique(unit)))
  test <- function(k) t.test(x[[k[1]]], x[[k[2]]], paired = paired, alternative = "greater")$p.value
  holm(name, length(x), apply(pairs(length(x)), 1, test))
}
for (name in c("classifiers", "code-models", "wheat-sites")) {
  d <- read(paste0("scores/", name, ".csv"))
  d <- d[order(match(d[[1]], d[[1]]), d[[2]]), ]
  t_tests(name, d[[1]], d[[3]], TRUE)
}
d <- read("scores/penguins.csv")
t_tests("penguins", d$species, d$bill_depth_mm, FALSE)

x <- read("counts/weather.csv")$count
k <- pairs(length(x))
exact <- function(a, b) pbinom(a - 1, a + b, 0.5, lower.tail = FALSE)
holm("weather", length(x), exact(x[k[, 1]], x[k[, 2]]), exact(x[k[, 2]], x[k[, 1]]))

bradley_terry <- function(name, first, second, won, cluster) {
  units <- unique(c(rbind(first, second)))
  design <- (outer(first, units, "==") - outer(second, units, "=="))[, -1]
  fit <- glm(won ~ design - 1, family = quasibinomial, control = list(epsilon = 1e-14))
  fisher <- solve(crossprod(design * sqrt(fitted(fit) * (1 - fitted(fit)))))
  gradients <- rowsum(design * (won - fitted(fit)), cluster)
  sandwich <- fisher %*% crossprod(gradients) %*% fisher * nrow(gradients) / (nrow(gradients) - 1)
  k <- pairs(length(units))
  se <- function(v) {
    v <- rbind(0, cbind(0, v))
    sqrt(diag(v)[k[, 1]] + diag(v)[k[, 2]] - 2 * v[k])
  }
  say(paste0(name, ".strengths"), scale(c(0, coef(fit)), scale = FALSE))
  say(paste0(name, ".se"), se(fisher))
  say(paste0(name, ".clustered"), se(sandwich))
}
d <- read("matches/league.csv")
bradley_terry("league", d$home, d$away, c(home = 1, tie = 0.5, away = 0)[d$winner], d$date)
d <- read("matches/model-votes.csv")
bradley_terry("model-votes", d$left, d$right, c(left = 1, tie = 0.5, right = 0)[d$winner], d$worker)

say("t", outer(c(0.5, 3, 7, 20), c(1, 2.5, 30, 1e4, 9e6, 1e9), pt, lower.tail = FALSE))
b <- c(0, 10, 1e4, 1e7, 4e8, 1e12)
say("sign", exact(b + ceiling(6 * sqrt(b + 1)), b))
