size <- length(awkward)
steps <- 10 * seq_len(size)

test_that("numbers keep every digit", {
  set.seed(1)
  estimates <- c(
    rnorm(300) * 10^runif(300, -30, 30), 0.1 + 0.2, 1.234, 1234, 5e-324, 1e22,
    2^53 + 2, 0, -999
  )
  se <- runif(length(estimates), 0.5, 2)
  old <- options(OutDec = ",", digits = 3, scipen = -5)
  result <- rank_intervals(estimates, se, method = "holm")
  options(old)
  expect_identical(result$estimate, estimates)
  expect_identical(result$se, se)
})

test_that("names stay as they are, through a saved file too", {
  result <- rank_intervals(steps, 1, awkward)
  expect_identical(result$name, awkward)
  expect_identical(result$lower, seq_len(size))
  file <- tempfile(fileext = ".json")
  save_ranks(result, file)
  expect_identical(read_ranks(file)$name, awkward)
  latin <- iconv(c("\u00e9", "b"), "UTF-8", "latin1")
  for (names in list(c("NA", "Inf"), latin)) {
    expect_identical(rank_intervals(1:2, 1, names)$name, names)
  }
  expect_identical(rank_intervals(1:2, 1, c(1e5, 1.5))$name, c("100000", "1.5"))
  expect_identical(rank_intervals(1:2, 1, factor(2:1))$name, c("2", "1"))
})

test_that("names stay as they are in the C locale", {
  skip_on_os("windows")
  old <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", old))
  bytes <- charToRaw("\u6771\u4eac")
  Sys.setlocale("LC_CTYPE", "C")
  for (name in list("\u6771\u4eac", rawToChar(bytes))) {
    result <- rank_intervals(1:3, 1, c("a ", name, "\u00e0"), only = name)
    expect_identical(charToRaw(result$name), bytes)
  }
})

test_that("a covariance is matched by name, or else taken in order", {
  variances <- 1 + seq_len(size) / 64
  covariance <- diag(variances)
  dimnames(covariance) <- list(awkward, awkward)
  result <- rank_intervals(steps, covariance[size:1, ], awkward, "holm")
  expect_identical(result$name, awkward)
  expect_identical(result$se, sqrt(variances))

  bare <- diag(c(1, 4, 9))
  for (names in list(c("3", "2", "1"), c("V2", "V3", "V1"))) {
    expect_identical(rank_intervals(1:3, bare, names)$se, c(1, 2, 3))
  }
  expect_identical(rank_intervals(1:3, as.data.frame(bare))$se, c(1, 2, 3))
  dimnames(bare) <- list(c("a", "b", "c"), c("a", "b", "c"))
  expect_identical(rank_intervals(1:3, bare)$name, c("a", "b", "c"))
  renamed <- rank_intervals(c(c = 1, a = 2), bare, c("x", "y"))
  expect_identical(renamed$se, c(3, 1))
})

test_that("names stay as they are in counts, scores and matches", {
  expect_warning(result <- rank_counts(size:1, awkward), "spelled almost alike")
  expect_identical(result$name, awkward)

  set.seed(2)
  scores <- matrix(steps + runif(size^2), size)
  dimnames(scores) <- list(awkward, awkward)
  result <- suppressWarnings(rank_scores(scores, wide = "units-in-rows"))
  expect_identical(result$name, awkward)
  expect_equal(result$estimate, unname(rowMeans(scores)), tolerance = 1e-14)

  pairs <- combn(awkward, 2)
  result <- suppressWarnings(rank_matches(
    rep(pairs[1, ], 3), rep(pairs[2, ], 3), c(t(pairs[c(1, 1, 2), ])),
    descending = TRUE
  ))
  expect_identical(result$name, awkward)
  expect_identical(result$rank, seq_len(size))
})

test_that("groups stay apart, and their rows in order", {
  names <- rep(c("x", "y"), each = size)
  result <- rank_intervals(c(steps, -steps), 1, names, by = rep(awkward, 2))
  expect_identical(result$group, rep(awkward, 2))
  expect_identical(result$estimate, c(steps, -steps))
  expect_identical(result$lower, rep(2:1, each = size))
})

test_that("a pooled row is a unit like the others", {
  names <- c(letters[1:6], "Total")
  expect_silent(result <- rank_intervals(c(1:6, 3.5), c(rep(1, 6), 0.1), names))
  expect_identical(result$name, names)
})

test_that("only finds its units", {
  only <- c("", " a", "--top", "\u6771\u4eac", "{~1~}")
  result <- rank_intervals(steps, 1, awkward, only = rev(only))
  expect_identical(result$name, only)
  expect_identical(attr(result, "row.names"), match(only, awkward))
})

test_that("missing rows keep the others in place", {
  frame <- data.frame(
    name = c("# x", "a", "a", "b", "a", "b"), estimate = c(NA, NA, 9, 3, 1, 2),
    se = c(NaN, 1, 1, 1, 1, 1), year = c(1, 2, 1, 2, 2, 1),
    row.names = c("u", "v", "w", "x", "y", "z")
  )
  said <- capture_warnings(result <- rank_intervals(frame, by = "year"))
  expect_match(said, "left out")
  expect_identical(attr(result, "skipped")$name, c("# x", "a"))
  expect_identical(result[c("w", "x", "y", "z"), "estimate"], c(9, 3, 1, 2))
})

test_that("named vectors are matched by name", {
  result <- rank_intervals(c(a = 1, b = 2), c(b = 0.2, a = 0.1))
  expect_identical(result$se, c(0.1, 0.2))
  expect_error(rank_intervals(c(a = 1, b = 2), c(b = 1, c = 1)), "other names")
})
