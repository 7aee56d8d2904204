result <- rank_intervals(trees, tiers = TRUE)

test_that("a result is a data frame that knows what it claims", {
  expect_named(result, c(names(trees), "rank", "lower", "upper", "tier"))
  expect_identical(attr(result, "level"), 0.95)
  expect_output(print(result), "Simultaneous 95%.*Dogwood.*Assumes")
  expect_output(print(subset(result, rank < 3)), "Simultaneous 95%.*Elm")
  twice <- rbind(result, result)
  for (plain in list(result[1:2], twice, as.data.frame(result))) {
    expect_identical(class(plain), "data.frame")
    expect_null(attr(plain, "level"))
  }
})

test_that("saved files are the program's own", {
  table <- as_csv(trees)
  read <- rank_file(table)
  content <- function(file) readBin(file, "raw", file.size(file))
  for (suffix in c("txt", "csv", "json", "html", "xlsx", "md", "tex", "pdf")) {
    files <- tempfile(c("want", "got"), fileext = paste0(".", suffix))
    processx::run(rankspan_program(), c(
      "submit", table, "--addr=", "--method=stepdown", "--title=T",
      if (suffix == "pdf") "--plot" else "--out", files[1]
    ))
    save_ranks(read, files[2], title = "T")
    expect_identical(content(files[2]), content(files[1]))
  }
  expect_match(render_ranks(result[5:1, ], "csv", letters = TRUE), "letters")
  expect_error(render_ranks(result[1:2, ]), "whole result")
})

test_that("plot draws the names, and restores the parameters", {
  file <- tempfile(fileext = ".pdf")
  pdf(file, compress = FALSE, useKerning = FALSE)
  before <- par("mar", "mfrow", "oma")
  expect_identical(plot(result), result)
  plot(rank_intervals(trees, by = c(1, 1, 2, 2, "Second group")))
  plot(rank_intervals(1:100, 1, method = "holm"))
  expect_equal(par("mar", "mfrow", "oma"), before)
  dev.off()
  drawn <- readLines(file, warn = FALSE)
  count <- function(text) sum(grepl(text, drawn, fixed = TRUE, useBytes = TRUE))
  expect_identical(c(count("(Dogwood)"), count("(Second group)")), 2:1)
})

test_that("autoplot draws the intervals, with rank 1 on top", {
  skip_if_not_installed("ggplot2")
  built <- ggplot2::ggplot_build(ggplot2::autoplot(result))
  ranked <- result[order(result$rank), ]
  expect_equal(built$data[[1]]$xmin, ranked$lower)
  expect_equal(built$data[[1]]$xmax, ranked$upper)
  axis <- built$layout$panel_params[[1]]$y
  expect_identical(axis$get_labels(), rev(ranked$name))
})

test_that("knitr shows a table", {
  skip_if_not_installed("knitr")
  expect_match(knitr::knit_print(result), "\\| *Dogwood *\\|")
})
