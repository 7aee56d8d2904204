test_that("every method and question gives the program's answer", {
  for (method in c("ordered", "bracket", "full", "tukey", "distinct", "holm")) {
    result <- suppressWarnings(rank_intervals(trees, method = method))
    expect_same(result, by_program(trees, "--method", method))
  }
  stepdown <- function(...) by_program(trees, "--method=stepdown", ...)
  expect_same(
    rank_intervals(trees, alpha = 0.2, descending = TRUE, seed = 1e6, df = 4),
    stepdown("--alpha=0.2", "--descending", "--seed=1000000", "--df=4")
  )
  expect_same(
    suppressWarnings(rank_intervals(trees, marginal = TRUE, side = "upper")),
    stepdown("--marginal", "--side=upper")
  )
  expect_same(
    rank_intervals(trees, method = "full", budget = 600),
    by_program(trees, "--method=full")
  )
})

test_that("estimates come as vectors, a data frame or a file", {
  want <- by_program(trees, "--method=stepdown")
  other <- setNames(trees, c("u", "y", "s"))
  expect_same(rank_intervals(trees$estimate, trees$se, trees$name), want)
  expect_same(rank_intervals(data.frame(trees, row.names = 1)), want)
  expect_same(rank_intervals("y", "s", "u", data = other), want)
  expect_same(rank_intervals(as_csv(trees)), want)
  expect_same(
    suppressMessages(rank_file(as_csv(other), estimate = "y", se = "s")), want
  )
  expect_identical(rank_intervals(c(1, 5), sd = c(2, 4), n = 4)$se, c(1, 2))
  expect_identical(rank_intervals(events = 1:2, trials = 4)$estimate, 1:2 / 4)
})

test_that("a fitted model gives Tukey's honest differences", {
  fit <- lm(weight ~ 0 + group, PlantGrowth)
  result <- rank_intervals(fit, method = "tukey")
  expect_equal(result$se, unname(sqrt(diag(vcov(fit)))))
  # Of the three pairs, TukeyHSD() tells only trt2 from trt1.
  expect_identical(c(result$lower, result$upper), c(1L, 1L, 2L, 3L, 2L, 3L))
  expect_match(attr(result, "assumptions"), "27 degrees", all = FALSE)
  expect_identical(
    rank_intervals(coef(fit), vcov(fit), method = "tukey", df = 27), result
  )
  counts <- glm(breaks ~ 0 + tension, poisson, warpbreaks)
  expect_match(attr(rank_intervals(counts), "assumptions")[2], "known")
  expect_warning(rank_intervals(lm(weight ~ group, PlantGrowth)), "intercept")
  aliased <- lm(weight ~ 0 + group + I(group == "ctrl"), PlantGrowth)
  expect_warning(expect_equal(nrow(rank_intervals(aliased)), 3), "left out")
})

test_that("scores come long or wide", {
  wide <- round(VADeaths)
  long <- setNames(as.data.frame(as.table(wide)), c("item", "name", "score"))
  want <- by_program(long, "--data=scores")
  quietly <- function(...) suppressWarnings(rank_scores(...))
  expect_same(quietly(long), want)
  expect_same(quietly(long$score, long$name, long$item), want)
  expect_same(quietly(wide, wide = "units-in-columns"), want)
  frame <- data.frame(who = colnames(wide), t(wide), row.names = NULL)
  expect_same(quietly(frame, "who", wide = "units-in-rows"), want)
  expect_same(
    suppressMessages(quietly(long, item = "none")),
    by_program(long, "--data=scores", "--item=none")
  )
})

test_that("matches and counts give the program's answer", {
  set.seed(3)
  games <- data.frame(t(replicate(200, sample(letters[1:4], 2))))
  names(games) <- c("first", "second")
  games$first_score <- rpois(200, 2)
  games$second_score <- rpois(200, 2)
  want <- by_program(games, "--data=matches", "--elo")
  expect_same(rank_matches(games, elo = TRUE), want)
  # A side is known by the label of its column, whichever comes first.
  arena <- data.frame(model_b = games$first, model_a = games$second)
  lead <- sign(games$first_score - games$second_score)
  arena$winner <- c("model_a", "tie", "model_b")[lead + 2]
  result <- rank_matches("model_b", "model_a", data = arena, elo = TRUE)
  expect_same(result, want)

  counts <- table(name = games$first)
  frame <- as.data.frame(counts, responseName = "count")
  expect_same(rank_counts(counts), by_program(frame, "--data=counts"))
})

test_that("errors name arguments, and no flag", {
  refused <- function(call, pattern) {
    error <- expect_error(call, pattern, class = "rankspan_input_error")
    unquoted <- gsub("\"[^\"]*\"", "", conditionMessage(error))
    expect_false(grepl("--|coordinator|rankspan-", unquoted))
  }
  refused(rank_intervals(1:2, c(1, -1)), "^`se\\[2\\]`: .*negative")
  refused(rank_intervals(c(1, Inf), 1), "`estimates\\[2\\]` must be a finite")
  refused(rank_intervals(factor(1:2), 1), "`estimates` must be numeric")
  refused(rank_intervals(1:2, 1:3), "`se` has length 3")
  refused(rank_intervals(1:2), "give `se` or `covariance`")
  refused(rank_intervals(numeric(), 1), "`estimates` is empty")
  refused(rank_intervals(1:2, 1, c("a", NA)), "`names\\[2\\]` is NA")
  refused(rank_intervals(trees, alpha = 2), "alpha")
  refused(rank_intervals(trees, alpha = 1:2 / 10), "`alpha` takes one value")
  refused(rank_intervals(trees, top = "x"), "^`top` cannot be \"x\"$")
  refused(rank_intervals(trees, only = character()), "`only` is empty")
  refused(rank_intervals(trees, only = "a --b"), "\"a --b\"")
  refused(rank_intervals(trees, check_coverage = -1), "`check_coverage`")
  refused(rank_intervals(trees, tierz = TRUE), "unused argument `tierz`")
  refused(rank_intervals(trees, out = "a"), "unused argument `out`")
  refused(rank_intervals(1:2, matrix(c(1, 2, 2, 1), 2)), "covariance")
  refused(rank_intervals("y", data = trees), "no column \"y\"")
  refused(rank_counts(c(1, 2.5)), "`counts\\[2\\]`")
  refused(rank_scores(VADeaths), "wide = ")
  refused(rank_matches("a", "b", "c"), "`winner\\[1\\]`")
})

test_that("warnings name arguments", {
  expect_warning(
    result <- rank_intervals(1:2, 1, alpha = 0.95),
    "`alpha = 0.05`", class = "rankspan_warning"
  )
  expect_output(print(result), "Warning: ")
})
